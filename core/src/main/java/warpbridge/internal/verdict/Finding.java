package warpbridge.internal.verdict;

import java.util.List;
import java.util.Map;
import warpbridge.run.Verdict;
import warpbridge.run.Warning;

/**
 * What one check found. A check only reports: {@link Assessment} applies its findings.
 *
 * @param warning with the severity OK for a note
 * @param parameters those that it is about
 * @param correction to add to the estimate
 * @param error to add to the error's budget
 * @param model in a ratio, the words that say which model it is about; otherwise empty
 */
public record Finding(
        Warning warning,
        Map<String, Number> figures,
        List<String> parameters,
        double correction,
        ErrorBudget error,
        String model) {
    /** What a reader or a model's host has already put into words. */
    public static Finding of(Warning warning) {
        return new Finding(warning, Map.of(), List.of(), 0, ErrorBudget.NONE, "");
    }

    public boolean is(WarningCode kind) {
        return warning.code().equals(kind.label());
    }

    public Finding about(List<String> names) {
        return new Finding(warning, figures, names, correction, error, model);
    }

    public Finding correcting(double logFactor) {
        return new Finding(warning, figures, parameters, logFactor, error, model);
    }

    public Finding widening(ErrorBudget.Part part, double standardError) {
        return new Finding(warning, figures, parameters, correction, error.plus(part, standardError), model);
    }

    /** The same finding, after some words that say what it concerns. */
    public Finding prefixed(String words) {
        return new Finding(
                new Warning(
                        warning.code(),
                        warning.message().isEmpty() ? "" : words + warning.message(),
                        warning.severity()),
                figures,
                parameters,
                correction,
                error,
                model);
    }

    /** For draws that the estimate does not rest on: a warning at most, which changes neither the estimate nor its error. */
    public Finding superseded() {
        Verdict severity = warning.severity() == Verdict.OK ? Verdict.OK : Verdict.WARNING;
        return new Finding(
                new Warning(warning.code(), warning.message(), severity),
                figures,
                parameters,
                0,
                ErrorBudget.NONE,
                model);
    }

    /** As part of a ratio, in which its model's constant has this sign. */
    Finding inRatio(String words, int sign) {
        return new Finding(prefixed(words).warning, figures, parameters, sign * correction, error, words);
    }
}
