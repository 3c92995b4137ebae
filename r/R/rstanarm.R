# Fits of rstanarm. It saves only functions of the parameters that it sampled, and no data in Stan's form.

rstanarm_problem <- function(fit) {
  if (!fit$stanfit@model_name %in% c("continuous", "count", "bernoulli", "binomial", "lm", "polr")) {
    refuse(
      sprintf("the parameters that %s samples cannot be recovered from its fit", fit$stan_function),
      "Fit the model with stan_glm, stan_glmer or brms."
    )
  }
  table <- stanfit_table(fit$stanfit, stan_names = TRUE)
  live <- fit$stanfit
  arguments <- tryCatch(
    repeated_call(fit)$arguments, warpbridge_input_error = function(error) if (is_live(live)) error else stop(error)
  )
  if (!is_live(live)) live <- instantiate(arguments$object, arguments$data, arguments$seed)
  problem <- inverted_problem(fit, live, table)
  if (is.null(problem)) problem <- diagnostic_problem(fit, live, table)
  if (is.null(problem)) problem <- replayed_problem(fit, live, table)
  problem$model <- with_parts(
    problem$model, live, some_points(problem, live), arguments$data, arguments$seed, rstanarm_parts(fit, arguments)
  )
  problem$model$prior_syntax <- "prior = normal(0, 1), or the like for prior_intercept, prior_aux or prior_smooth."
  named <- problem$model$bind(NULL)$to_named
  c(problem, list(
    data = list(y = fit$y), facts = rstanarm_facts(fit, arguments$data),
    labelled = function(rows) stanfit_table(fit$stanfit)[rows, , drop = FALSE],
    sampled = function(rows) {
      values <- by_row(problem$draws[rows, seq_along(coordinate_owners(live)), drop = FALSE], named)
      `colnames<-`(
        values, unlist(Map(element_names, names(problem$model$named), problem$model$named), use.names = FALSE)
      )
    }
  ))
}

# As for program_problem(). `arguments` are those of the repeated call, or the error that it gave.
rstanarm_parts <- function(fit, arguments) {
  function(live, points, data, seed) {
    if (inherits(arguments, "error")) {
      return(list(constant = 0, unread = arguments$cause))
    }
    log_prob <- stan_instance(instantiate(arguments$object, changed(data, list(prior_PD = 1L)), seed))$log_prob
    # stan_lm's flat log_omega is a parameter only when there are data.
    kept <- coordinate_owners(live) != "log_omega"
    prior <- function(row) log_prob(row[kept], TRUE, FALSE)
    # rstanarm writes out its weighted likelihoods and stan_lm's, and not all of them correctly.
    gaps <- if (isTRUE((isTRUE(data$has_weights == 1L) || !all(kept)) && data$prior_PD == 0L)) {
      likelihood_gaps(live, points, prior, rowSums(rstanarm::log_lik(fit)[attr(points, "rows"), , drop = FALSE]))
    }
    if (diff(range(gaps, gaps[1L], 0[is.null(gaps)])) > 1e-3) {
      refuse(
        "rstanarm's program has another likelihood than its log_lik(), so the draws are of another model",
        "Fit it with brms, where weights are written y | weights(w) ~ ..."
      )
    }
    list(constant = c(gaps, 0)[1L], prior = prior)
  }
}

rstanarm_facts <- function(fit, data) {
  given <- Filter(function(prior) is.list(prior) && "dist" %in% names(prior), fit$prior.info)
  describe <- function(prior) {
    numbers <- vapply(Filter(is.numeric, prior), function(values) toString(signif(values, 3L)), "")
    arguments <- paste(names(numbers), numbers, collapse = "; ")
    if (anyNA(c(prior$dist, NA)[1L])) "flat" else paste0(prior$dist[1L], "(", arguments, ")")
  }
  y <- if (is.matrix(fit$y)) fit$y[, 1L] else fit$y
  if (is.factor(y)) y <- if (nlevels(y) > 2L && inherits(fit, "polr")) as.integer(y) else y != levels(y)[1L]
  fit_facts(
    deparse1(fit$formula), c(if (is.list(fit$family)) fit$family$family, fit$stan_function)[1L],
    paste0(names(given), ": ", vapply(given, describe, "")), list(y), isTRUE(data$prior_PD == 1L)
  )
}

diagnostic_remedy <- "Fit it again with diagnostic_file = \"free.csv\", and call estimate() on that fit."

# The `arguments` that rstanarm gave to rstan::sampling, and its `R_inv` if it had a QR decomposition. The fit's call is
# evaluated again with no chains, and left when rstan remarks on that.
repeated_call <- function(fit) {
  call <- fit$call
  own <- fit$stanfit@stan_args[[1L]][c("iter", "warmup", "thin", "seed")]
  own$seed <- as.integer(own$seed)
  known <- c(own, chains = 0L, refresh = 0L, if (is.data.frame(fit$data)) list(data = fit$data))
  if (is.name(call$formula)) known$formula <- fit$formula
  if (is.name(call$family)) known$family <- fit$family
  call[names(known)] <- known
  call <- call[!names(call) %in% c("cores", "diagnostic_file", "sample_file")]
  place <- if (is.null(environment(fit$formula))) globalenv() else environment(fit$formula)
  if (!"package:rstanarm" %in% search()) {
    place <- list2env(mget(getNamespaceExports("rstanarm"), asNamespace("rstanarm"), inherits = TRUE), parent = place)
  }
  unrepeatable <- function(cause) {
    refuse(
      paste("the fit's data in Stan's form are made from its call, which now", cause),
      "Define the variables that the call names, as they were."
    )
  }
  found <- callCC(function(leave) {
    look <- function(condition) {
      frame <- Position(function(k) identical(sys.function(k), rstan::sampling), seq_len(sys.nframe()))
      if (!is.na(frame)) {
        caller <- sys.frame(sys.parents()[frame])
        locals <- mget(c("R_inv", "prior_info"), caller, ifnotfound = list(NULL))
        arguments <- as.list(sys.call(frame))[-1L]
        # rstan takes the data that the list lacks from its caller's variables. stan_polr's weights are declared in an
        # included file.
        lacking <- setdiff(c(declared_names(arguments$object@model_code, "data"), "weights"), names(arguments$data))
        arguments$data <- c(arguments$data, Filter(is.numeric, mget(lacking, caller, ifnotfound = list(NULL))))
        leave(c(locals, list(arguments = arguments)))
      }
    }
    tryCatch(withCallingHandlers(suppressWarnings(eval(call, place)), message = look),
      error = function(error) unrepeatable(sprintf("fails (%s)", conditionMessage(error)))
    )
  })
  if (!is.null(found$prior_info) && !isTRUE(all.equal(found$prior_info, fit$prior.info))) {
    unrepeatable("gives other priors")
  }
  found$arguments[c("pars", "chains")] <- NULL
  found
}

log_densities <- function(live, free) {
  request <- list(kind = "value", rows = t(unname(free)), width = 1L)
  values <- evaluate_points(stan_binding(stan_instance(live), 0)(), request)$values
  replace(values, is.na(values), -Inf)
}

# From the files that the call named, unless they are gone or a later fit has written over them.
diagnostic_problem <- function(fit, live, table) {
  files <- unlist(lapply(fit$stanfit@stan_args, `[[`, "diagnostic_file"))
  if (!length(files) || !all(file.exists(files))) {
    return(NULL)
  }
  tryCatch(error = function(error) NULL, {
    read_chain <- function(file, count) utils::tail(utils::read.csv(file, comment.char = "#"), count)
    saved <- as.matrix(do.call(rbind, unname(Map(read_chain, files, tabulate(table[, ".chain"])))))
    free <- saved[, !endsWith(colnames(saved), "__"), drop = FALSE][, seq_along(coordinate_owners(live)), drop = FALSE]
    rows <- spread_rows(table)
    # The files have six digits.
    gaps <- log_densities(live, free[rows, , drop = FALSE]) - table[rows, "lp__"]
    if (all(abs(gaps) < 0.05)) stan_problem(live, unname(free), table)
  })
}

# The same seed gives the same chains, this time with every parameter.
replayed_problem <- function(fit, live, table) {
  message(
    "rstanarm did not save all that it sampled, so the sampler runs again from the fit's seed. ",
    "A fit with diagnostic_file needs no second run."
  )
  more <- list(chains = max(table[, ".chain"]), pars = unique(coordinate_owners(live)))
  again <- suppressWarnings(do.call(rstan::sampling, c(repeated_call(fit)$arguments, more)))
  replayed <- stanfit_table(again, stan_names = TRUE)
  if (!isTRUE(all.equal(replayed[, "lp__"], table[, "lp__"]))) {
    refuse("the second run differs: the machine, or a variable in the call, has changed", diagnostic_remedy)
  }
  unconstrained_problem(again, replayed, diagnostic_remedy)
}
