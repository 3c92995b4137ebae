package warpbridge.internal.target;

import java.util.List;
import java.util.Optional;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.math.Tabulate;
import warpbridge.model.Data;
import warpbridge.run.Warning;

/** A density that a run has made for itself. It has free coordinates only, and its draws come in those. */
public interface FreeTarget extends Target {
    @Override
    default List<Variable> variables() {
        return Tabulate.list(coordinates(), name -> new Variable(name, List.of()));
    }

    @Override
    default FreePoints toFree(Block block) {
        return new FreePoints(block.columns(), 0);
    }

    @Override
    default double[][] toNatural(double[][] free) {
        return free;
    }

    @Override
    default double[] logJacobian(double[][] free) {
        return new double[free[0].length];
    }

    @Override
    default boolean hasUsualJacobian() {
        return false;
    }

    @Override
    default Optional<Target> prior() {
        return Optional.empty();
    }

    @Override
    default Target withData(Data changes) {
        throw new UnsupportedOperationException("change the data first, and derive the density from that model");
    }

    @Override
    default List<Warning> warnings() {
        return List.of();
    }
}
