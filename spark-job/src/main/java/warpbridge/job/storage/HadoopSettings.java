package warpbridge.job.storage;

import org.apache.hadoop.conf.Configuration;

/** Hadoop's settings, behind a class of our own, so that a local run needs none of Hadoop's jars. */
public record HadoopSettings(Configuration configuration) {}
