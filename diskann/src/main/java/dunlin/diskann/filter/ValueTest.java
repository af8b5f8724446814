package dunlin.diskann.filter;

import dunlin.diskann.Language;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Struct;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.filter.value.ValueDictionary;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.text.TextAnalyzer;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** A typed test of a value, which converts nothing. The first three take a field's value whole, and the rest one member. */
sealed interface ValueTest {
    /** The test as it runs in a set with this analyzer. */
    Predicate<Value> bind(TextAnalyzer analyzer);

    /** A search of a dictionary that finds all the single values which pass, and perhaps others. */
    default Optional<ValueDictionary.Bounds> bounds() {
        return Optional.empty();
    }

    record Exists() implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return Exists::isGiven;
        }

        private static boolean isGiven(Value value) {
            if (value instanceof Array array && array.isGathered()) {
                return array.items().stream().anyMatch(Exists::isGiven);
            }
            return !(value instanceof Value.Null);
        }
    }

    record HasAll(Set<Value> wanted) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return value -> {
                Set<Value> found = new HashSet<>();
                value.forEachMember(member -> {
                    if (wanted.contains(member)) {
                        found.add(member);
                    }
                });
                return found.size() == wanted.size() && Exists.isGiven(value);
            };
        }
    }

    /** One member passes all the tests. */
    record OneMember(List<ValueTest> tests) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            Predicate<Value> all = tests.stream()
                    .map(test -> test.bind(analyzer))
                    .reduce(Predicate::and)
                    .orElseThrow();
            return value -> value.anyMember(all);
        }

        @Override
        public Optional<ValueDictionary.Bounds> bounds() {
            return tests.stream().flatMap(test -> test.bounds().stream()).findFirst();
        }
    }

    record OneOf(Set<Value> values) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return values::contains;
        }

        @Override
        public Optional<ValueDictionary.Bounds> bounds() {
            return Optional.of(new ValueDictionary.Bounds(Operator.EQUAL, values));
        }
    }

    /** The bound is a number or a string. */
    record Order(Operator comparison, Value bound) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return bound instanceof Text other
                    ? value -> value instanceof Text text && comparison.holds(text.orderAsTextAgainst(other), 0)
                    : value -> value instanceof Numeric && comparison.holds(value, bound);
        }

        /** A dictionary sorts the strings that spell numbers as numbers, so it is no help with one of those. */
        @Override
        public Optional<ValueDictionary.Bounds> bounds() {
            return bound instanceof Numeric || bound.number().isNaN()
                    ? Optional.of(new ValueDictionary.Bounds(comparison, List.of(bound)))
                    : Optional.empty();
        }
    }

    record Prefix(Text start) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return value -> value instanceof Text text && text.bytes().startsWith(start.bytes());
        }
    }

    record Contains(Text part) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return value -> value instanceof Text && value.contains(part);
        }
    }

    /** Stop words alone are looked for as they are, or they would match every string. */
    record Match(String words) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            TextAnalyzer chosen = analyzer.queryTerms(words).isEmpty() ? TextAnalyzer.of(Language.STANDARD) : analyzer;
            Set<String> wanted = Set.copyOf(chosen.queryTerms(words));
            return value -> value instanceof Text text && chosen.hasAll(text.decode(), wanted);
        }
    }

    /** The condition's fields are relative to the member, which must be an object. */
    record Some(Condition condition) implements ValueTest {
        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            Predicate<Value> test = onObject(condition, analyzer);
            return value -> value instanceof Struct && test.test(value);
        }

        private static Predicate<Value> onObject(Condition condition, TextAnalyzer analyzer) {
            return switch (condition) {
                case Condition.All(List<Condition> parts) -> {
                    var tests =
                            parts.stream().map(part -> onObject(part, analyzer)).toList();
                    yield object -> tests.stream().allMatch(test -> test.test(object));
                }
                case Condition.Any(List<Condition> parts) -> {
                    var tests =
                            parts.stream().map(part -> onObject(part, analyzer)).toList();
                    yield object -> tests.stream().anyMatch(test -> test.test(object));
                }
                case Condition.Not(Condition part) -> onObject(part, analyzer).negate();
                case Condition.Test(FieldPath field, ValueTest test) -> {
                    Predicate<Value> bound = test.bind(analyzer);
                    Meter meter = Meter.current();
                    yield object -> {
                        Value value = field.in(object);
                        meter.work(value == null ? 1 : value.memoryBytes());
                        return value != null && bound.test(value);
                    };
                }
                case Condition.Ids _, Condition.Formula _ -> throw new IllegalStateException("an object is no element");
            };
        }
    }

    /** The angles are in degrees. */
    record Near(double lat, double lon, double meters) implements ValueTest {
        /** The mean radius, in meters. */
        private static final double EARTH_RADIUS = 6_371_008.8;

        @Override
        public Predicate<Value> bind(TextAnalyzer analyzer) {
            return value -> value instanceof Struct place
                    && place.get("lat") instanceof Numeric(double otherLat, var _)
                    && place.get("lon") instanceof Numeric(double otherLon, var _)
                    && Math.abs(otherLat) <= 90
                    && isWithin(otherLat, otherLon);
        }

        private boolean isWithin(double otherLat, double otherLon) {
            double northward = Math.toRadians(otherLat - lat);
            // Most places are too far north or south to be worth the trigonometry.
            if (Math.abs(northward) * EARTH_RADIUS > meters) {
                return false;
            }
            double eastward = Math.toRadians(Math.IEEEremainder(otherLon - lon, 360));
            double cosines = Math.cos(Math.toRadians(lat)) * Math.cos(Math.toRadians(otherLat));
            double haversine = Math.pow(Math.sin(northward / 2), 2) + cosines * Math.pow(Math.sin(eastward / 2), 2);
            return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine))) <= meters;
        }
    }
}
