package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.column.AttributeSource;
import dunlin.diskann.filter.column.Block;
import dunlin.diskann.filter.column.Chunk;
import dunlin.diskann.filter.column.Rows;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.filter.value.ValueDictionary;
import dunlin.diskann.memory.Meter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Prepares a condition for one moment of a set, to be run on a block at a time. For one search. */
final class ConditionEvaluator {
    private final List<FieldPath> fields;
    private final AttributeSource source;
    private final WordSource words;

    /** Of the steps that hold a bit for each ordinal, of which a condition may have thousands. */
    private long heldBytes;

    /** A condition that is ready to run. */
    interface Step {
        /** Those of the candidates that satisfy it. It takes a chunk for each of the fields. */
        long[] rows(Block block, List<Chunk> chunks, long[] candidates);
    }

    ConditionEvaluator(List<FieldPath> fields, AttributeSource source, WordSource words) {
        this.fields = fields;
        this.source = source;
        this.words = words;
    }

    Step prepare(Condition condition) {
        return switch (condition) {
            case Condition.All(List<Condition> parts) ->
                all(parts.stream().map(this::prepare).toList());
            case Condition.Any(List<Condition> parts) ->
                not(all(parts.stream().map(part -> not(prepare(part))).toList()));
            case Condition.Not(Condition part) -> not(prepare(part));
            case Condition.Ids(Set<Bytes> names) -> among(source.named(names));
            case Condition.Test(FieldPath field, ValueTest test) -> test(field, test);
            case Condition.Formula formula -> formula(formula);
        };
    }

    /** Each step sees only the rows that those before it have left. */
    private static Step all(List<Step> steps) {
        return (block, chunks, candidates) -> {
            long[] rows = candidates;
            for (int i = 0; i < steps.size() && !Rows.isEmpty(rows); i++) {
                rows = steps.get(i).rows(block, chunks, rows);
            }
            return rows;
        };
    }

    private static Step not(Step step) {
        return (block, chunks, candidates) -> Rows.andNot(candidates, step.rows(block, chunks, candidates));
    }

    private Step among(long[] ordinals) {
        heldBytes += (long) Long.BYTES * ordinals.length;
        Meter.current().borrow(heldBytes);
        Meter.current().work(ordinals.length);
        return (block, chunks, candidates) -> Rows.retain(block.rowsOf(ordinals), candidates);
    }

    private Step formula(Condition.Formula formula) {
        List<Integer> columns = formula.fields().stream().map(fields::indexOf).toList();
        return (block, chunks, candidates) -> {
            List<Chunk> own = new ArrayList<>(columns.size());
            columns.forEach(column -> own.add(chunks.get(column)));
            return new BlockEvaluator(own, block.count(), candidates).matches(formula.expression());
        };
    }

    private Step test(FieldPath field, ValueTest test) {
        int column = fields.indexOf(field);
        Predicate<Value> holds = test.bind(words.analyzer());
        ValueDictionary.Bounds bounds = test.bounds().orElse(null);
        List<Step> steps = new ArrayList<>(fromTextIndex(field, test));
        steps.add((block, chunks, candidates) -> {
            Chunk chunk = chunks.get(column);
            Meter.current().work(block.count() + (bounds == null || chunk.holdsCompounds() ? chunk.memoryBytes() : 0));
            return bounds == null
                    ? chunk.where(candidates, holds)
                    : Rows.retain(chunk.where(holds, bounds), candidates);
        });
        return all(steps);
    }

    /** Analyzing a text takes microseconds, so postings first rule out what they can. */
    private List<Step> fromTextIndex(FieldPath field, ValueTest test) {
        List<Step> steps = new ArrayList<>();
        for (ValueTest part : test instanceof ValueTest.OneMember(List<ValueTest> parts) ? parts : List.of(test)) {
            long[] ordinals = part instanceof ValueTest.Match(String text)
                    ? words.mayHaveAll(field, words.analyzer().queryTerms(text), source)
                    : null;
            if (ordinals != null) {
                steps.add(among(ordinals));
            }
        }
        return steps;
    }
}
