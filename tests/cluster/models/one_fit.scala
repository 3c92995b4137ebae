// A hypothesis and another prior from a Dataset, with a model that is named as on the command line.
import java.util.List.{of => list}
import warpbridge.model.Data
import warpbridge.run.Settings
import warpbridge.spark.SparkWarpBridge

val draws = spark.read.parquet(sys.env("DRAWS"))
val (model, data, tests) = (sys.env("MODEL"), Data.fromJson(sys.env("DATA")), list("mu > -0.4"))
val factors = SparkWarpBridge.hypotheses(draws, model, data, tests, Settings.defaults())
val points = SparkWarpBridge.sensitivity(draws, model, data, tests, list("mu ~ normal(1, 0.3)"), Settings.defaults())
println(s"\nANSWER ${factors.get(0).logBayesFactor} ${points.get(0).estimate}")
System.exit(0)
