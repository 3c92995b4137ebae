package warpbridge.job.cli;

import java.util.List;

/** Keeps credentials out of results and reports, which people send on. */
final class Secrets {
    /** Those that Spark's own pages hide, and Azure's and Google's keys. */
    private static final String SETTING =
            "(?is)((?:secret|password|token|credential|(?:access|account)[._]?key)[^=/]*=).+";

    private static final String LOGIN = "(://)[^/@]*:[^/@]*@";

    private Secrets() {}

    static String hide(String word) {
        return word.replaceFirst(SETTING, "$1***").replaceAll(LOGIN, "$1***@");
    }

    static List<String> hide(List<String> words) {
        return words.stream().map(Secrets::hide).toList();
    }
}
