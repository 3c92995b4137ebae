package warpbridge.job.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import warpbridge.internal.draws.DrawSource;
import warpbridge.internal.draws.Variable;
import warpbridge.job.read.Columns;
import warpbridge.job.read.FileDraws;
import warpbridge.job.read.ReadOptions;
import warpbridge.job.read.rows.Census;
import warpbridge.job.read.rows.RowDraws;
import warpbridge.job.read.rows.RowSource;
import warpbridge.job.read.rows.Traits;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/**
 * A Dataset's rows as draws. Columns are matched as a file's are. One scan of the chain and draw columns finds whether
 * the rows are in order, and only if they are not does Spark sort them.
 */
public final class DatasetDraws {
    private static final String DATASET = "the Dataset";

    private final String place;
    private final ReadOptions reading;

    /** Each candidate column's name, with an array as its elements, and the SQL that gives its value. */
    private final List<String> names = new ArrayList<>();

    private final List<String> expressions = new ArrayList<>();
    private final Set<Integer> texts = new HashSet<>();
    private final Dataset<Row> renamed;

    private DatasetDraws(Dataset<Row> dataset, String place, List<Variable> variables, ReadOptions reading) {
        this.place = place;
        this.reading = reading;
        StructField[] fields = dataset.schema().fields();
        // By position: users' names stay out of the SQL, and may differ only in case.
        renamed = dataset.toDF(
                IntStream.range(0, fields.length).mapToObj(i -> "f" + i).toArray(String[]::new));
        WantedVariables sought = new WantedVariables(variables);
        for (int i = 0; i < fields.length; i++) {
            Optional<Variable> variable = sought.variable(fields[i].name());
            DataType type = fields[i].dataType();
            if (variable.isPresent() && !(type instanceof NumericType || type instanceof StringType)) {
                addElements(fields[i], "f" + i, variable.get());
            } else {
                if (type instanceof StringType) {
                    texts.add(names.size());
                }
                names.add(fields[i].name());
                expressions.add("f" + i);
            }
        }
    }

    public static DrawSource open(Dataset<Row> dataset, List<Variable> variables) {
        return open(dataset, DATASET, variables, ReadOptions.defaults());
    }

    /** Takes the burn-in and the thinning from {@code reading}. */
    public static DrawSource open(Dataset<Row> dataset, String place, List<Variable> variables, ReadOptions reading) {
        return new DatasetDraws(dataset, place, variables, reading).open(variables, null);
    }

    /** For a bridge: the rows as a view gives them. The first variable is the rows' state. */
    public static DrawSource values(Dataset<Row> dataset, List<Variable> variables, FileDraws.View view) {
        return new DatasetDraws(dataset, DATASET, variables, ReadOptions.defaults()).open(variables, view);
    }

    /** A text that changes with any value that {@link #open} would read, and with the rows' order if that counts. It takes a scan. */
    public static String checksum(Dataset<Row> dataset, List<Variable> variables) {
        DatasetDraws draws = new DatasetDraws(dataset, DATASET, variables, ReadOptions.defaults());
        Columns columns = Columns.match(DATASET, draws.names, variables);
        DatasetLayout table = draws.layout(columns, variables);
        String hash = "xxhash64(*" + (table.draws() ? ")" : ", monotonically_increasing_id())");
        return dataset.schema().catalogString()
                + SparkFaults.unwrapping(() -> draws.rows(columns, table)
                        .selectExpr(hash + " AS hash")
                        .selectExpr("sum(CAST(hash AS DECIMAL(20, 0)))")
                        .first()
                        .get(0));
    }

    private void addElements(StructField field, String column, Variable variable) {
        List<Integer> shape = variable.shape();
        DataType inner = field.dataType();
        int rank = 0;
        for (; inner instanceof ArrayType array; rank++) {
            inner = array.elementType();
        }
        if (rank != shape.size() || !(inner instanceof NumericType)) {
            throw new InputException(
                    place,
                    "the column " + field.name() + " has the type "
                            + field.dataType().simpleString() + ", but the model needs " + "array<".repeat(shape.size())
                            + "double" + ">".repeat(shape.size()),
                    "Cast it; vector_to_array converts an MLlib vector.");
        }
        Variable named = new Variable(field.name(), shape);
        for (int element = 0; element < variable.size(); element++) {
            List<String> checks = new ArrayList<>();
            String value = column;
            int stride = variable.size();
            for (int length : shape) {
                stride /= length;
                checks.add("size(" + value + ") = " + length);
                value += "[" + element / stride % length + "]";
            }
            names.add(named.elementName(element));
            expressions.add("IF(" + String.join(" AND ", checks) + ", " + value + ", NULL)");
        }
    }

    /** @param view null for the rows as they are */
    private DrawSource open(List<Variable> variables, FileDraws.View view) {
        Columns columns = Columns.match(place, names, variables);
        DatasetLayout table = layout(columns, variables);
        Dataset<Row> rows = rows(columns, table);
        SparkEngine engine = new SparkEngine(rows.sparkSession());

        // Behind a shuffle, another choice of columns may give other partitions, and each scan another order.
        boolean shuffled = rows.queryExecution().executedPlan().toString().contains("Exchange");
        RowSource source = table.source(
                shuffled && table.draws() ? rows.sortWithinPartitions(DatasetLayout.CHAIN, DatasetLayout.DRAW) : rows,
                engine,
                view);
        Census census = Census.take(
                shuffled || view != null
                        ? source
                        : table.source(rows.selectExpr(Arrays.copyOf(table.columns(), table.keys())), engine, null));
        if (!census.ordered()) {
            // A view may split each chain by state.
            String state = view == null
                    ? DatasetLayout.CHAIN
                    : table.columns()[table.width() - table.names().size()];
            source = table.source(rows.sort(DatasetLayout.CHAIN, state, DatasetLayout.DRAW), engine, view);
            census = Census.take(source);
        }
        Traits traits = new Traits(table.names(), columns.order(), columns.weights(), columns.recordedKind(), true);
        return view == null
                ? new RowDraws(place, source, census, traits, reading.burnIn(), reading.thin())
                        .plusDivergences(divergences(columns))
                : new RowDraws(view.place(place), source, census, view.traits(traits), 0, 1);
    }

    private DatasetLayout layout(Columns columns, List<Variable> variables) {
        return new DatasetLayout(
                place,
                texts.contains(columns.chain()),
                columns.draw() >= 0,
                columns.weight() >= 0,
                columns.recorded() >= 0,
                Variable.columnNames(variables));
    }

    private Dataset<Row> rows(Columns columns, DatasetLayout table) {
        return renamed.selectExpr(select(columns, table)).toDF(table.columns());
    }

    private long divergences(Columns columns) {
        return columns.divergent() < 0
                ? 0
                : renamed.where("try_cast(" + expressions.get(columns.divergent()) + " AS BOOLEAN) OR "
                                + number(columns.divergent()) + " = 1")
                        .count();
    }

    private String[] select(Columns columns, DatasetLayout table) {
        List<String> select = new ArrayList<>();
        if (columns.chain() < 0) {
            select.add("1D");
        } else {
            select.add(table.namedChains() ? expressions.get(columns.chain()) : number(columns.chain()));
        }
        IntStream.of(columns.draw(), columns.weight()).filter(c -> c >= 0).forEach(c -> select.add(number(c)));
        if (table.recorded()) {
            String sign = columns.recordedIsNegated() ? "-" : "";
            select.add("coalesce(" + sign + number(columns.recorded()) + ", double('NaN'))");
        }
        Arrays.stream(columns.indices()).forEach(c -> select.add(number(c)));
        return select.toArray(String[]::new);
    }

    private String number(int column) {
        return "try_cast(" + expressions.get(column) + " AS DOUBLE)";
    }
}
