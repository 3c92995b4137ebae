package warpbridge.posteriors;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.engine.Job;
import warpbridge.internal.engine.LocalEngine;
import warpbridge.internal.engine.Partitioned;
import warpbridge.internal.target.Target;
import warpbridge.job.host.Models;
import warpbridge.job.read.DataFiles;
import warpbridge.job.read.DrawFiles;
import warpbridge.job.read.FileDraws;
import warpbridge.job.read.ReadOptions;
import warpbridge.run.InputException;

/** Runs R's bridgesampling on a posterior, and serves it the density from the library that the job itself uses. */
final class Peer {
    private Peer() {}

    /** @param script served_peer.R */
    static void run(Posterior posterior, int set, Path script) throws IOException, InterruptedException {
        List<String> paths = List.of(posterior.draws(set).toString());
        Target target = Models.load(
                        posterior.model().toString(),
                        DataFiles.open(posterior.data().toString(), null),
                        paths,
                        null)
                .target();
        double[][][] chains = freeDraws(target, paths);
        Path result = posterior.peerResult(set);
        Path part = Files.createDirectories(result.getParent()).resolve(result.getFileName() + ".part");
        Process process = new ProcessBuilder(
                        "Rscript",
                        script.toString(),
                        String.valueOf(target.dimension()),
                        String.valueOf(chains.length),
                        String.valueOf(chains[0][0].length),
                        part.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try (DataOutputStream toR = new DataOutputStream(process.getOutputStream());
                DataInputStream fromR = new DataInputStream(new BufferedInputStream(process.getInputStream()))) {
            for (double[][] chain : chains) {
                for (double[] column : chain) {
                    for (double value : column) {
                        toR.writeDouble(value);
                    }
                }
            }
            serve(target, fromR, toR);
        }
        if (process.waitFor() != 0) {
            throw new IOException("R ended with exit code " + process.exitValue());
        }
        Files.move(part, result, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Until R closes its end. As in bridgesampling's own call of Stan, a point that fails has density zero. */
    private static void serve(Target target, DataInputStream fromR, DataOutputStream toR) throws IOException {
        double[][] point = new double[target.dimension()][1];
        while (true) {
            toR.flush();
            try {
                for (double[] coordinate : point) {
                    coordinate[0] = fromR.readDouble();
                }
            } catch (EOFException e) {
                return;
            }
            double value;
            try {
                value = target.logDensity(point)[0];
            } catch (InputException e) {
                value = Double.NEGATIVE_INFINITY;
            }
            toR.writeDouble(value);
        }
    }

    /** By chain, coordinate and draw. Chains are cut to the shortest, since R wants one length. */
    private static double[][][] freeDraws(Target target, List<String> paths) {
        try (FileDraws draws =
                        DrawFiles.open(paths, target.variables(), ReadOptions.defaults(), new LocalEngine(), null);
                Partitioned<Block> blocks = draws.blocks(DrawSource.Wanted.ALL)) {
            int length = (int) Arrays.stream(draws.layout().lengths()).min().orElseThrow();
            double[][][] chains = new double[draws.layout().chains()][target.dimension()][length];
            for (Block block : blocks.aggregate(new Gather())) {
                double[][] free = target.toFree(block).points();
                int count = (int) Math.min(block.size(), length - block.start());
                for (int j = 0; j < free.length && count > 0; j++) {
                    System.arraycopy(free[j], 0, chains[block.chain()][j], (int) block.start(), count);
                }
            }
            return chains;
        }
    }

    private static final class Gather implements Job<Block, ArrayList<Block>> {
        @Override
        public ArrayList<Block> zero() {
            return new ArrayList<>();
        }

        @Override
        public ArrayList<Block> add(ArrayList<Block> sum, Block block) {
            sum.add(block);
            return sum;
        }

        @Override
        public ArrayList<Block> merge(ArrayList<Block> left, ArrayList<Block> right) {
            left.addAll(right);
            return left;
        }
    }
}
