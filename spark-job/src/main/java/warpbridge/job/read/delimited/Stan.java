package warpbridge.job.read.delimited;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import warpbridge.internal.draws.Layout;
import warpbridge.job.read.table.NotDraws;
import warpbridge.job.read.table.RunMetadata;
import warpbridge.job.read.table.WantedVariables;
import warpbridge.run.InputException;

/** What Stan's comments and column names say about a table. */
final class Stan {
    private static final String SAMPLE_REMEDY = "Give the output of Stan's MCMC sampler (method=sample).";
    private static final Pattern SETTING = Pattern.compile("\\s*(\\w+)\\s*=\\s*([\\w.+-]+)");

    private final Map<String, String> settings = new HashMap<>();
    private final List<String> remarks = new ArrayList<>();

    /** @param comments those up to the first row of values */
    Stan(List<Head.Line> comments) {
        for (Head.Line comment : comments) {
            String text = comment.text();
            Matcher setting = SETTING.matcher(text);
            if (setting.lookingAt()) {
                settings.putIfAbsent(setting.group(1), setting.group(2));
            } else {
                remarks.add(text);
            }
        }
    }

    boolean wroteFile() {
        return settings.containsKey("stan_version_major") || settings.containsKey("save_warmup");
    }

    /** Refuses the output of Stan's other algorithms, also when it has lost its comments. */
    void refuseLookalikes(String place, List<String> names) {
        String method = wroteFile() ? settings.getOrDefault("method", "") : "";
        String what = null;
        if (method.equals("variational")
                || remarked("Variational")
                || names.contains("log_g__") && !method.equals("laplace")) {
            what = "variational output (ADVI), drawn from an approximation";
        } else if (method.equals("pathfinder") || names.contains("lp_approx__")) {
            what = "Pathfinder output, drawn from an approximation";
        } else if (method.equals("laplace") || names.contains("log_q__")) {
            what = "Laplace output, drawn from an approximation";
        } else if (method.startsWith("optim") || remarked("Point Estimate")) {
            what = "optimize output, a path to the mode";
        } else if (!method.isEmpty() && !method.startsWith("sampl")) {
            what = method + " output";
        } else if (isDiagnostic(names)) {
            what = "diagnostic file, with unconstrained values, momenta and gradients";
        }
        if (what != null) {
            throw new NotDraws(
                    isDiagnostic(names) ? NotDraws.Kind.COMPANION : NotDraws.Kind.LOOKALIKE,
                    place,
                    "this is Stan's " + what + ", not a sample from the posterior",
                    SAMPLE_REMEDY);
        }
    }

    private boolean remarked(String words) {
        return wroteFile() && remarks.stream().anyMatch(remark -> remark.contains(words));
    }

    private static boolean isDiagnostic(List<String> names) {
        List<String> own = names.stream()
                .filter(name -> !name.endsWith("__") && !name.isEmpty())
                .toList();
        int third = own.size() / 3;
        return names.contains("lp__")
                && third > 0
                && own.size() % 3 == 0
                && IntStream.range(0, third)
                        .allMatch(i -> own.get(third + i).equals("p_" + own.get(i))
                                && own.get(2 * third + i).equals("g_" + own.get(i)));
    }

    /** CmdStan counts warm-up and sampling apart; rstan's "iter" includes warm-up. */
    RunMetadata sampling(String place) {
        boolean fixed = "fixed_param".equalsIgnoreCase(settings.getOrDefault("algorithm", settings.get("sampler_t")));
        boolean saved = List.of("1", "true")
                .contains(settings.getOrDefault("save_warmup", "0").toLowerCase(Locale.ROOT));
        long thin = Math.max(1, number(place, "thin"));
        long warmUp = Math.max(number(place, "num_warmup"), number(place, "warmup"));
        if (saved && warmUp < 0) {
            throw new InputException(
                    place,
                    "the comments say that warm-up was saved, but not how long it was",
                    "Restore the comments, or remove them all and give --burn-in.");
        }
        long samples = settings.containsKey("num_samples")
                ? number(place, "num_samples")
                : number(place, "iter") - Math.max(0, warmUp);
        // Adaptation that ends before the first row means that someone has already removed the warm-up.
        long skipped = saved && !fixed && !remarked("Adaptation terminated") ? (warmUp + thin - 1) / thin : 0;
        long planned = samples < 0 ? -1 : skipped + (samples + thin - 1) / thin;
        return new RunMetadata(
                RunMetadata.Keys.NONE, Layout.Order.CHAINS, skipped, planned, 0, null, List.of(), Map.of());
    }

    private long number(String place, String key) {
        try {
            return settings.containsKey(key) ? (long) Double.parseDouble(settings.get(key)) : -1;
        } catch (NumberFormatException e) {
            throw new InputException(
                    place,
                    "the comment \"" + key + " = " + WantedVariables.abridge(settings.get(key))
                            + "\" does not give a number",
                    "Restore the comment.");
        }
    }
}
