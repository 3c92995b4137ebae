// The Dataset entry point from spark-shell, with a model written at the prompt and rows that need sorting.
import warpbridge.model._
import warpbridge.run.Settings
import warpbridge.spark.SparkWarpBridge

val model = Model.of("vector[3] x;", p => -1.5 * p.vector("x").map(x => math.log1p(x * x / 2)).sum)
val draws = (spark.range(0, 8000, 1, 4)
  .selectExpr("id % 2 AS chain", "-id AS draw", "array(rand(100), rand(200), rand(300)) AS u")
  .selectExpr("chain", "draw", "transform(u, v -> (2 * v - 1) / sqrt(2 * v * (1 - v))) AS x"))
val result = SparkWarpBridge.estimate(draws, model, Data.empty(), Settings.defaults())
println(s"\nANSWER ${result.estimate} ${result.standardError}")

// A command in the same session, as a managed platform runs it. The session must outlive it.
draws.createOrReplaceTempView("draws")
warpbridge.job.cli.Main.main(sys.env("COMMAND").split("\n") ++ Array("--table", "draws"))
println(s"\nALIVE ${spark.range(7).count()}")
System.exit(0)
