package warpbridge.internal.draws;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A named scalar, vector, matrix or array. It takes one column for each element, with the last index varying fastest.
 *
 * @param shape empty for a scalar
 */
public record Variable(String name, List<Integer> shape) implements Serializable {
    public Variable {
        shape = List.copyOf(shape);
    }

    public int size() {
        return shape.stream().reduce(1, Math::multiplyExact);
    }

    /** The name of an element as Stan prints it, counting from 1: {@code Sigma[1,2]}. */
    public String elementName(int element) {
        String[] indices = new String[shape.size()];
        int rest = element;
        for (int axis = indices.length - 1; axis >= 0; axis--) {
            indices[axis] = Integer.toString(rest % shape.get(axis) + 1);
            rest /= shape.get(axis);
        }
        return indices.length == 0 ? name : name + "[" + String.join(",", indices) + "]";
    }

    /** The names of all the variables' columns, in order. */
    public static List<String> columnNames(List<Variable> variables) {
        return variables.stream()
                .flatMap(variable -> IntStream.range(0, variable.size()).mapToObj(variable::elementName))
                .toList();
    }

    /** The name of the variable that an element or a free coordinate belongs to. */
    public static String nameOf(String element) {
        return element.replaceFirst("(?s)(?<=.)(\\[| \\(coordinate).*", "");
    }

    /** The variables that some elements or free coordinates belong to, each once, under the names that the user knows. */
    public static List<String> namesOf(List<String> elements) {
        return elements.stream()
                .map(element -> nameOf(element).replaceFirst("_unconstrained$", ""))
                .distinct()
                .toList();
    }
}
