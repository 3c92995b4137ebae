import pytest
from harness import Cluster


@pytest.fixture(scope="session")
def clusters():
    """Gives the cluster of a Spark version. One runs at a time."""
    running = []

    def of(version):
        if running and running[0].version != version:
            running.pop().stop()
        if not running:
            running.append(Cluster(version))
        return running[0]

    yield of
    for cluster in running:
        cluster.stop()


@pytest.fixture
def cluster(clusters, request):
    """Spark 3.5, unless the test is parametrised with another."""
    found = clusters(getattr(request, "param", "3.5"))
    yield found
    found.end_jobs()
