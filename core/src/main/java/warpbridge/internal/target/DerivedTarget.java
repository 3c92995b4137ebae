package warpbridge.internal.target;

import java.util.List;
import java.util.Optional;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Variable;
import warpbridge.model.Data;
import warpbridge.run.Warning;

/** A target that is another but for the methods that it overrides. */
public interface DerivedTarget extends Target {
    Target whole();

    /** The target that is derived in the same way from another, such as the prior. */
    Target on(Target other);

    @Override
    default List<Variable> variables() {
        return whole().variables();
    }

    @Override
    default List<String> coordinates() {
        return whole().coordinates();
    }

    @Override
    default FreePoints toFree(Block block) {
        return whole().toFree(block);
    }

    @Override
    default FreePoints fromNatural(Block block) {
        return whole().fromNatural(block);
    }

    @Override
    default double[][] toNatural(double[][] free) {
        return whole().toNatural(free);
    }

    @Override
    default double[] logJacobian(double[][] free) {
        return whole().logJacobian(free);
    }

    @Override
    default boolean hasUsualJacobian() {
        return whole().hasUsualJacobian();
    }

    @Override
    default boolean hasGradient() {
        return whole().hasGradient();
    }

    @Override
    default List<Warning> warnings() {
        return whole().warnings();
    }

    @Override
    default String priorSyntax() {
        return whole().priorSyntax();
    }

    @Override
    default Optional<Target> prior() {
        return whole().prior().map(this::on);
    }

    @Override
    default Target withData(Data changes) {
        return on(whole().withData(changes));
    }
}
