"""The public problems of docs/problems.md."""
