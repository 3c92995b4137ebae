package warpbridge.job.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Finds how text was encoded: by its byte-order mark, its zero bytes, or its failing to be UTF-8. */
public final class Encodings {
    private static final String WESTERN = "windows-1252";
    private static final List<String> CODE_PAGES = List.of(
            "windows-1250",
            "windows-1251",
            "windows-1253",
            "windows-1254",
            "windows-1257",
            "x-MacRoman",
            "GBK",
            "windows-31j",
            "x-windows-949");

    private Encodings() {}

    /** UTF-8 if the bytes are that, and otherwise the Western Windows code page. */
    public static String decode(byte[] bytes, int start, int end) {
        String text = new String(bytes, start, end - start, StandardCharsets.UTF_8);
        if (text.indexOf('\uFFFD') < 0) {
            return text;
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes, start, end - start))
                    .toString();
        } catch (CharacterCodingException e) {
            return new String(bytes, start, end - start, Charset.forName(WESTERN));
        }
    }

    /** What {@link #decode} makes of a name that was saved in each of the other code pages that can spell it. */
    public static List<String> misreadings(String name) {
        return CODE_PAGES.stream()
                .filter(Charset::isSupported)
                .map(Charset::forName)
                .filter(page -> page.newEncoder().canEncode(name))
                .map(page -> new String(name.getBytes(page), Charset.forName(WESTERN)))
                .toList();
    }

    /** The name of the UTF-16 or UTF-32 form that the text starts in, or null for an encoding that extends ASCII. */
    static String wide(byte[] head) {
        if (head.length < 4) {
            return null;
        }
        int mark = ByteBuffer.wrap(head).getInt();
        if (mark == 0xFFFE0000 || mark == 0x0000FEFF) {
            return "UTF-32";
        } else if (mark >>> 16 == 0xFFFE || mark >>> 16 == 0xFEFF) {
            return "UTF-16";
        } else if (head[0] > 0 && head[1] == 0 && head[2] > 0 && head[3] == 0) {
            return "UTF-16LE";
        }
        return head[0] == 0 && head[1] > 0 && head[2] == 0 && head[3] > 0 ? "UTF-16BE" : null;
    }

    static InputStream toUtf8(InputStream in, String encoding) {
        Reader reader = new InputStreamReader(in, Charset.forName(encoding));
        return new BulkStream() {
            private final char[] chars = new char[8192];
            private ByteBuffer pending = ByteBuffer.allocate(0);

            @Override
            public int read(byte[] target, int start, int length) throws IOException {
                if (!pending.hasRemaining()) {
                    int count = reader.read(chars, 0, chars.length - 1);
                    if (count < 0) {
                        return -1;
                    }
                    if (Character.isHighSurrogate(chars[count - 1])) {
                        chars[count++] = (char) reader.read();
                    }
                    pending = ByteBuffer.wrap(new String(chars, 0, count).getBytes(StandardCharsets.UTF_8));
                }
                int count = Math.min(length, pending.remaining());
                pending.get(target, start, count);
                return count;
            }

            @Override
            public void close() throws IOException {
                reader.close();
            }
        };
    }
}
