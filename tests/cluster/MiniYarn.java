import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** A resource manager and a node on the loopback address. Arguments: a folder for the clients' settings, and a web port. */
public class MiniYarn {
    private static final String LOOPBACK = "127.0.0.1";

    public static void main(String[] args) throws Exception {
        // The services' threads would keep a cluster that failed to start alive.
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace();
            System.exit(1);
        });
        YarnConfiguration conf = new YarnConfiguration();
        conf.setBoolean(YarnConfiguration.YARN_MINICLUSTER_FIXED_PORTS, true);
        conf.set(YarnConfiguration.RM_HOSTNAME, LOOPBACK);
        conf.set(YarnConfiguration.RM_BIND_HOST, LOOPBACK);
        conf.set(YarnConfiguration.NM_BIND_HOST, LOOPBACK);
        conf.set(YarnConfiguration.RM_WEBAPP_ADDRESS, LOOPBACK + ":" + args[1]);
        String[] addresses = {
            YarnConfiguration.RM_ADDRESS,
            YarnConfiguration.RM_SCHEDULER_ADDRESS,
            YarnConfiguration.RM_ADMIN_ADDRESS,
            YarnConfiguration.RM_RESOURCE_TRACKER_ADDRESS
        };
        for (int i = 0; i < addresses.length; i++) {
            conf.set(addresses[i], LOOPBACK + ":" + (Integer.parseInt(args[1]) + 10 + i));
        }
        conf.setInt(YarnConfiguration.YARN_MINICLUSTER_NM_PMEM_MB, 8192);
        conf.set(YarnConfiguration.NM_ENV_WHITELIST, "JAVA_HOME,PATH,LANG,SPARK_LOCAL_IP");
        conf.setFloat(YarnConfiguration.NM_MAX_PER_DISK_UTILIZATION_PERCENTAGE, 100);
        conf.set("yarn.scheduler.capacity.root.queues", "default");
        conf.set("yarn.scheduler.capacity.root.default.capacity", "100");
        conf.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");

        MiniYARNCluster cluster = new MiniYARNCluster("warpbridge", 1, 1, 1);
        cluster.init(conf);
        cluster.start();
        cluster.waitForNodeManagersToConnect(60_000);

        Configuration clients = new Configuration(false);
        for (String address : addresses) {
            clients.set(address, conf.get(address));
        }
        clients.set(YarnConfiguration.RM_WEBAPP_ADDRESS, conf.get(YarnConfiguration.RM_WEBAPP_ADDRESS));
        try (OutputStream out = Files.newOutputStream(Path.of(args[0], "yarn-site.xml"))) {
            clients.writeXml(out);
        }
        System.out.println("YARN is up");
        Thread.currentThread().join();
    }
}
