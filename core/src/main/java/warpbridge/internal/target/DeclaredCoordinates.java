package warpbridge.internal.target;

import java.util.List;
import java.util.Optional;
import warpbridge.internal.draws.Block;
import warpbridge.internal.draws.FreePoints;
import warpbridge.internal.draws.Points;
import warpbridge.internal.draws.Variable;
import warpbridge.internal.target.declare.Space;
import warpbridge.model.Data;

/** The coordinates of declared parameters, where there is no model. */
public final class DeclaredCoordinates implements Coordinates {
    private final Space space;
    private final List<String> names;
    private transient volatile Optional<ColumnMaps> columnMaps;

    /** Points on the parameters' own scale, with the log Jacobian of the map to them. */
    public record Natural(double[][] columns, double[] logJacobian) {}

    private DeclaredCoordinates(Space space) {
        this.space = space;
        names = space.coordinates();
    }

    public static DeclaredCoordinates of(String declaration) {
        return new DeclaredCoordinates(Space.of(declaration, Data.empty(), "--parameters"));
    }

    private Optional<ColumnMaps> columnMaps() {
        if (columnMaps == null) {
            columnMaps = ColumnMaps.of(space);
        }
        return columnMaps;
    }

    public Natural natural(double[][] free) {
        ColumnMaps.Mapped mapped = columnMaps()
                .map(maps -> maps.toNatural(free))
                .orElseGet(() -> ColumnMaps.Mapped.none(space.size(), free[0].length));
        int[] left = mapped.left().stream().toArray();
        if (left.length == 0) {
            return new Natural(mapped.columns(), mapped.logJacobian());
        }
        double[][] rest = Points.gather(free, left);
        Points.scatter(space.logJacobian(rest), left, mapped.logJacobian());
        return new Natural(mapped.with(space.toNatural(rest)), mapped.logJacobian());
    }

    @Override
    public List<Variable> variables() {
        return space.variables().stream()
                .filter(variable -> variable.size() > 0)
                .toList();
    }

    @Override
    public List<String> coordinates() {
        return names;
    }

    @Override
    public FreePoints toFree(Block block) {
        return ColumnMaps.toFree(space, columnMaps(), block);
    }

    @Override
    public double[][] toNatural(double[][] free) {
        return natural(free).columns;
    }

    @Override
    public double[] logJacobian(double[][] free) {
        return natural(free).logJacobian;
    }

    @Override
    public boolean hasUsualJacobian() {
        return space.usual();
    }
}
