// A hypothesis and another prior from a Dataset, with a model that is named as on the command line; then the command on a view.
import java.util.Arrays.{asList => list}
import warpbridge.model.Data
import warpbridge.run.Settings
import warpbridge.spark.SparkWarpBridge

val draws = spark.read.parquet(sys.env("DRAWS"))
val (model, data, tests) = (sys.env("MODEL"), Data.fromJson(sys.env("DATA")), list("mu > -0.4"))
val factors = SparkWarpBridge.hypotheses(draws, model, data, tests, Settings.defaults())
val points = SparkWarpBridge.sensitivity(draws, model, data, tests, list("mu ~ normal(1, 0.3)"), Settings.defaults())
println(s"\nANSWER ${factors.get(0).logBayesFactor} ${points.get(0).estimate}")
draws.createOrReplaceTempView("fit")
val inputs = Array("--table", "fit", "--model", model, "--data", sys.env("DATA_FILE"), "--out", sys.env("OUT"))
warpbridge.job.cli.Main.main(Array("hypotheses", "--test", tests.get(0)) ++ inputs)
System.exit(0)
