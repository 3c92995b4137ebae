package warpbridge.internal.hypotheses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import warpbridge.internal.draws.Points;
import warpbridge.internal.prior.Prior;
import warpbridge.internal.target.Target;
import warpbridge.run.InputException;

/** Reads settings such as "b ~ normal(0, 0.3); s ~ exponential(1)". A vector's prior is that of each of its elements. */
final class PriorSettings {
    private final ParameterNames names;
    private final Target model;
    private final Points draws;
    private final Prior prior;
    private final Map<LinearForm, Contrast> parameters = new HashMap<>();
    private final Map<LinearForm, PriorChange.Old> fitted = new HashMap<>();

    PriorSettings(ParameterNames names, Target model, Points draws, Prior prior) {
        this.names = names;
        this.model = model;
        this.draws = draws;
        this.prior = prior;
    }

    List<PriorChange> of(String text) {
        String place = "\"" + text + "\"";
        List<PriorChange> changes = new ArrayList<>();
        for (String statement : text.strip().split(";")) {
            String[] sides = statement.split("~", -1);
            if (sides.length != 2) {
                throw new InputException(
                        place,
                        "it is not a list of priors",
                        "Write each as in Stan, like \"b ~ normal(0, 0.3)\", with semicolons between.");
            }
            PriorDensity density = PriorDensity.parse(sides[1], place);
            for (LinearForm form : names.ofPrior(sides[0].strip())) {
                Contrast parameter =
                        parameters.computeIfAbsent(form, key -> Contrast.of(sides[0].strip(), form, model, draws));
                prior.spent();
                changes.add(PriorChange.of(
                        parameter,
                        fitted.computeIfAbsent(form, key -> PriorChange.Old.of(parameter, prior, place)),
                        density));
            }
        }
        int[] changed = changes.stream().mapToInt(PriorChange::coordinate).toArray();
        if (Arrays.stream(changed)
                        .map(j -> prior.blocks().around(new int[] {j})[0])
                        .distinct()
                        .count()
                < changed.length) {
            throw new InputException(
                    place,
                    "it names a parameter twice, or two whose priors depend on each other",
                    "Change one of those at a time.");
        }
        return changes;
    }
}
