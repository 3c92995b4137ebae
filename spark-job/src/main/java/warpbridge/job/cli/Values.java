package warpbridge.job.cli;

import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.TypeConversionException;
import warpbridge.run.Settings;

/** Reads options' values. Where an option may be automatic, the word "auto" becomes null. */
final class Values {
    private Values() {}

    /** Every whole number may be written as 1e6 or 1_000_000. */
    static CommandLine register(CommandLine line) {
        Stream.of(Long.class, long.class).forEach(type -> line.registerConverter(type, Values::count));
        Stream.of(Integer.class, int.class).forEach(type -> line.registerConverter(type, Values::smallCount));
        line.getSubcommands().values().forEach(command -> addChoices(command.getCommandSpec()));
        return line.registerConverter(Double.class, Values::real);
    }

    /** Gives each option that is an enum its {@link Choice}. All the options are added again, which keeps their order in the help. */
    private static void addChoices(CommandSpec command) {
        for (OptionSpec option : List.copyOf(command.options())) {
            Choice choice = option.type().isEnum()
                    ? new Choice(List.of((Enum<?>[]) option.type().getEnumConstants()))
                    : null;
            command.remove(option)
                    .addOption(
                            choice == null
                                    ? option
                                    : option.toBuilder()
                                            .converters(choice)
                                            .completionCandidates(choice)
                                            .build());
        }
    }

    private static long count(String text) {
        try {
            BigDecimal number = new BigDecimal(text.replace("_", ""));
            if (Math.abs(number.scale()) < Long.SIZE) {
                return number.longValueExact();
            }
        } catch (NumberFormatException | ArithmeticException e) {
            // Reported below.
        }
        throw new TypeConversionException("'" + text + "' is not a whole number");
    }

    private static int smallCount(String text) {
        long count = count(text);
        if (count != (int) count) {
            throw new TypeConversionException("'" + text + "' is too large");
        }
        return (int) count;
    }

    static final class CountOrAuto implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            return "auto".equalsIgnoreCase(text) ? null : Integer.valueOf(smallCount(text));
        }
    }

    static final class FitDraws implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            if ("all".equalsIgnoreCase(text)) {
                return Settings.ALL_DRAWS;
            }
            return "auto".equalsIgnoreCase(text) ? null : Long.valueOf(count(text));
        }
    }

    private static double real(String text) {
        try {
            return new BigDecimal(text).doubleValue();
        } catch (NumberFormatException e) {
            throw new TypeConversionException("'" + text + "' is not a number");
        }
    }

    /** Degrees of freedom, which are infinite for the normal base. */
    static final class Base implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            String word = text.toLowerCase(Locale.ROOT);
            if (word.startsWith("t:")) {
                return real(word.substring(2));
            } else if (!word.matches("auto|normal")) {
                throw new TypeConversionException("'" + text + "' is not auto, normal or t:NU, such as t:5");
            }
            return "auto".equals(word) ? null : Double.valueOf(Double.POSITIVE_INFINITY);
        }

        static String show(double degrees) {
            return Double.isInfinite(degrees)
                    ? "normal"
                    : "t:" + BigDecimal.valueOf(degrees).stripTrailingZeros().toPlainString();
        }
    }

    /** An enum's constants in lower case with hyphens. It also lists them, for help and for completion. */
    record Choice(List<Enum<?>> constants) implements ITypeConverter<Enum<?>>, Iterable<String> {
        static String show(Enum<?> constant) {
            return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        @Override
        public Enum<?> convert(String text) {
            return constants.stream()
                    .filter(constant -> show(constant).equalsIgnoreCase(text))
                    .findFirst()
                    .orElseThrow(() ->
                            new TypeConversionException("'" + text + "' is not one of " + String.join(", ", this)));
        }

        @Override
        public Iterator<String> iterator() {
            return constants.stream().map(Choice::show).iterator();
        }
    }
}
