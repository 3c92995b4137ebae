import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** A name node and a data node on the loopback address. Arguments: a folder, the RPC port and the WebHDFS port. */
public class MiniHdfs {
    public static void main(String[] args) throws Exception {
        new MiniDFSCluster.Builder(new Configuration(), new File(args[0]))
                .nameNodePort(Integer.parseInt(args[1]))
                .nameNodeHttpPort(Integer.parseInt(args[2]))
                .build()
                .waitActive();
        System.out.println("HDFS is up");
        Thread.currentThread().join();
    }
}
