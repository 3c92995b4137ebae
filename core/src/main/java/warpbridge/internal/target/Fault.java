package warpbridge.internal.target;

import java.io.Serializable;

/** Why a model gave no value, or no gradient, at one point. It is the model's doing: see {@link HostFailure} for the machinery's. */
public record Fault(String place, String cause, String remedy) implements Serializable {
    public Fault(String place, String cause) {
        this(place, cause, "Correct the model.");
    }
}
