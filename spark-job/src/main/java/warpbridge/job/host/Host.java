package warpbridge.job.host;

import java.io.Serializable;
import warpbridge.internal.target.Evaluations;
import warpbridge.model.Data;

/** A process, or several, that holds a model in Python or R and speaks the {@link Protocol}. */
interface Host extends Serializable {
    /** What messages call the model. */
    String place();

    /** @param layout each parameter's shape, which a process needs before its first request */
    Evaluations ask(byte[] layout, Protocol.Request request);

    /** The same model, with these entries of its data replaced. */
    Host withData(Data changes);
}
