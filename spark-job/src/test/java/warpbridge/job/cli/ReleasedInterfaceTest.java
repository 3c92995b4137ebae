package warpbridge.job.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The lists hold what commits 4bcd871 and f2acdbb offered. A release adds to them, and nothing is ever taken out. */
class ReleasedInterfaceTest {
    private static List<String> lines(String name) throws IOException {
        try (InputStream in = ReleasedInterfaceTest.class.getResourceAsStream(name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
        }
    }

    @Test
    void everyJavaMemberIsStillPublic() throws Exception {
        for (String line : lines("released-java.txt")) {
            String[] parts = line.split(" ", 2);
            Class<?> type = Class.forName(parts[0]);
            Stream<Member> members = Stream.<Member[]>of(
                            type.getDeclaredMethods(), type.getDeclaredConstructors(), type.getDeclaredFields())
                    .flatMap(Stream::of);
            assertTrue(
                    Modifier.isPublic(type.getModifiers())
                            && members.filter(member -> Modifier.isPublic(member.getModifiers()))
                                    .map(member -> member.toString()
                                            .replaceAll(
                                                    "\\b(public|final|abstract|default) |[a-z][a-z.]*\\.(?=[A-Z])", ""))
                                    .anyMatch(parts[1]::equals),
                    line);
        }
    }

    @Test
    void everyOptionIsStillTaken() throws IOException {
        for (String line : lines("released-options.txt")) {
            List<String> words = new ArrayList<>(List.of(line.split(" ")));
            String command = words.remove(0);
            words.removeAll(Main.commandLine("")
                    .getSubcommands()
                    .get(command)
                    .getCommandSpec()
                    .optionsMap()
                    .keySet());
            assertEquals(List.of(), words, command);
        }
    }
}
