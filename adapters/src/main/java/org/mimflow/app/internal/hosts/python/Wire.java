package org.mimflow.app.internal.hosts.python;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The messages of _wire.py. Each is a count of arrays, each array as its length and its doubles,
 * and then JSON as its length and its bytes, all big-endian. In the JSON, {"$array": i, "shape":
 * [..]} stands for array i.
 */
final class Wire {
  private static final String ARRAY = "$array";
  private static final int CHUNK_DOUBLES = 1 << 13;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .build();

  /** Numbers in C order. One extent may be -1, for whatever the others leave. */
  record Array(double[] values, int... shape) {}

  private final List<double[]> arrays = new ArrayList<>();

  private Wire() {}

  /** An array arrives as double[], within a list for each axis but its last. */
  static Map<?, ?> read(DataInputStream in) throws IOException {
    Wire wire = new Wire();
    for (int count = in.readInt(); count > 0; count--) {
      double[] values = new double[in.readInt()];
      for (int at = 0; at < values.length; at += CHUNK_DOUBLES) {
        int length = Math.min(CHUNK_DOUBLES, values.length - at);
        ByteBuffer.wrap(bytes(in, Double.BYTES * length)).asDoubleBuffer().get(values, at, length);
      }
      wire.arrays.add(values);
    }
    try (JsonParser json = JSON.createParser(bytes(in, in.readInt()))) {
      json.nextToken();
      return wire.readObject(json);
    }
  }

  private static byte[] bytes(DataInputStream in, int count) throws IOException {
    byte[] bytes = new byte[count];
    in.readFully(bytes);
    return bytes;
  }

  private Map<String, @Nullable Object> readObject(JsonParser json) throws IOException {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    for (String key; (key = json.nextFieldName()) != null; ) {
      json.nextToken();
      map.put(key, readValue(json));
    }
    return map;
  }

  private @Nullable Object readValue(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> map = readObject(json);
        yield map.get(ARRAY) instanceof Integer index && map.get("shape") instanceof List<?> shape
            ? nest(DoubleBuffer.wrap(arrays.get(index)), shape)
            : map;
      }
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
          items.add(readValue(json));
        }
        yield items;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> json.getNumberValue();
      case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
      case VALUE_NULL -> null;
      default -> json.getText();
    };
  }

  private static Object nest(DoubleBuffer values, List<?> shape) {
    int extent = (Integer) shape.get(0);
    if (shape.size() == 1) {
      double[] row = new double[extent];
      values.get(row);
      return row;
    }
    List<Object> rows = new ArrayList<>();
    while (rows.size() < extent) {
      rows.add(nest(values, shape.subList(1, shape.size())));
    }
    return rows;
  }

  static void write(Map<String, ?> message, DataOutputStream out) throws IOException {
    Wire wire = new Wire();
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      wire.writeValue(message, json);
    }
    ByteBuffer chunk = ByteBuffer.allocate(Double.BYTES * CHUNK_DOUBLES);
    out.writeInt(wire.arrays.size());
    for (double[] values : wire.arrays) {
      out.writeInt(values.length);
      for (int at = 0; at < values.length; at += CHUNK_DOUBLES) {
        int length = Math.min(CHUNK_DOUBLES, values.length - at);
        chunk.asDoubleBuffer().put(values, at, length);
        out.write(chunk.array(), 0, Double.BYTES * length);
      }
    }
    out.writeInt(text.size());
    text.writeTo(out);
    out.flush();
  }

  private void writeValue(Object value, JsonGenerator json) throws IOException {
    if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(entry.getKey().toString());
        writeValue(entry.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof Array array) {
      arrays.add(array.values);
      writeValue(
          Map.of(ARRAY, arrays.size() - 1, "shape", Arrays.stream(array.shape).boxed().toList()),
          json);
    } else if (value instanceof double[] values) {
      writeValue(new Array(values, -1), json);
    } else if (value instanceof int[] values) {
      writeValue(Arrays.stream(values).asDoubleStream().toArray(), json);
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        writeValue(item, json);
      }
      json.writeEndArray();
    } else {
      json.writeObject(value);
    }
  }
}
