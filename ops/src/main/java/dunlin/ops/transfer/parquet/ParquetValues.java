package dunlin.ops.transfer.parquet;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.row.PqList;
import dev.hardwood.row.PqMap;
import dev.hardwood.row.PqStruct;
import dev.hardwood.schema.SchemaNode;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.value.JsonText;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the values of Parquet's types into those of JSON. Times are written as in RFC 3339. */
final class ParquetValues {
    private ParquetValues() {}

    /** Copies the value, which the reader reuses for the next row. */
    static Value of(@Nullable Object value, SchemaNode node) {
        if (value == null) {
            return Value.NULL;
        }
        return switch (node) {
            case SchemaNode.PrimitiveNode column -> scalar(value, column.logicalType());
            case SchemaNode.GroupNode group ->
                switch (value) {
                    case PqList list -> list(list, group.getListElement());
                    case PqMap map -> map(map, group);
                    case PqStruct struct -> struct(struct, group);
                    default -> throw unreadable(node);
                };
        };
    }

    private static Value scalar(Object value, @Nullable LogicalType type) {
        boolean unsigned = type instanceof LogicalType.IntType whole && !whole.isSigned();
        return switch (value) {
            case String json when type instanceof LogicalType.JsonType -> json(json.strip());
            case String text -> Value.text(text);
            case Boolean truth -> new Value.Json(truth.toString());
            case Integer number when unsigned -> new Value.Json(Integer.toUnsignedString(number));
            case Long number when unsigned -> new Value.Json(Long.toUnsignedString(number));
            case BigDecimal number -> new Value.Json(number.toPlainString());
            case Number number -> Value.number(number);
            case byte[] bytes -> Value.bytes(bytes);
            case LocalDateTime time -> Value.text(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time));
            case LocalTime time -> Value.text(DateTimeFormatter.ISO_LOCAL_TIME.format(time));
            case Object other -> Value.text(other.toString());
        };
    }

    private static Value json(String text) {
        String json = JsonText.withoutNaN(text);
        boolean valid = JsonText.isStructure("[" + json + "]")
                && JsonText.items("[" + json + "]").size() == 1;
        return valid ? new Value.Json(json) : Value.text(text);
    }

    private static Value list(PqList list, SchemaNode element) {
        if (element instanceof SchemaNode.PrimitiveNode column) {
            if (column.type() == PhysicalType.DOUBLE) {
                return Value.Numbers.of(IntStream.range(0, list.size())
                        .mapToDouble(i -> list.get(i) instanceof Double number ? number : Double.NaN)
                        .toArray());
            }
            if (column.type() == PhysicalType.FLOAT || column.logicalType() instanceof LogicalType.Float16Type) {
                float[] floats = new float[list.size()];
                for (int i = 0; i < floats.length; i++) {
                    floats[i] = list.get(i) instanceof Float number ? number : Float.NaN;
                }
                return Value.Numbers.of(floats);
            }
        }
        return new Value.Json(IntStream.range(0, list.size())
                .mapToObj(i -> of(list.get(i), element).json())
                .collect(Collectors.joining(",", "[", "]")));
    }

    private static Value map(PqMap map, SchemaNode.GroupNode group) {
        var json = new StringJoiner(",", "{", "}");
        for (PqMap.Entry entry : map.getEntries()) {
            String key = of(entry.getKey(), group.getMapKey()).json();
            json.add((key.startsWith("\"") ? key : JsonText.quote(key)) + ":"
                    + of(entry.getValue(), group.getMapValue()).json());
        }
        return new Value.Json(json.toString());
    }

    private static Value struct(PqStruct struct, SchemaNode.GroupNode group) {
        var json = new StringJoiner(",", "{", "}");
        for (SchemaNode child : group.children()) {
            json.add(JsonText.quote(child.name()) + ":"
                    + of(struct.getValue(child.name()), child).json());
        }
        return new Value.Json(json.toString());
    }

    private static Misfit unreadable(SchemaNode node) {
        return new Misfit(
                "the column " + Quoted.of(node.name()) + " is of a type that cannot be read; save it as JSON");
    }
}
