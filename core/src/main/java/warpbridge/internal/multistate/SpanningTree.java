package warpbridge.internal.multistate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/** Prim's minimum spanning tree. It finds each state's neighbours, in whatever order the states were listed. */
final class SpanningTree {
    private SpanningTree() {}

    record Edge(int from, int to) {}

    /** The edges in an order in which each starts at the first node, or where an earlier one ended. */
    static List<Edge> of(int[] nodes, ToDoubleBiFunction<Integer, Integer> cost) {
        double[] least = new double[nodes.length];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        int[] nearest = new int[nodes.length];
        BitSet reached = new BitSet();
        List<Edge> edges = new ArrayList<>();
        int newest = 0;
        while (edges.size() < nodes.length - 1) {
            reached.set(newest);
            int next = reached.nextClearBit(0);
            for (int i = next; i < nodes.length; i = reached.nextClearBit(i + 1)) {
                double own = cost.applyAsDouble(nodes[newest], nodes[i]);
                if (own < least[i]) {
                    least[i] = own;
                    nearest[i] = newest;
                }
                next = least[i] < least[next] ? i : next;
            }
            edges.add(new Edge(nodes[nearest[next]], nodes[next]));
            newest = next;
        }
        return edges;
    }

    /** The nodes that are cut off from the first one when this edge is taken out. */
    static BitSet beyond(List<Edge> tree, Edge cut) {
        BitSet nodes = new BitSet();
        nodes.set(cut.to);
        tree.forEach(edge -> {
            if (nodes.get(edge.from)) {
                nodes.set(edge.to);
            }
        });
        return nodes;
    }
}
