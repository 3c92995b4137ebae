package warpbridge.run;

/** How the draws are brought close to a known density before they are bridged with it. */
public enum Method {
    AUTO("auto"),
    WARP_U("warp-u"),
    STOCHASTIC_WARP_U("stochastic-warp-u"),
    MIX("mix"),
    WARP_1("warp-1"),
    WARP_2("warp-2"),
    WARP_3("warp-3");

    private final String label;

    Method(String label) {
        this.label = label;
    }

    /** The name on the command line and in results. */
    public String label() {
        return label;
    }
}
