package dunlin.actors.query;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.diskann.TextStatistics;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Refusal.Kind;
import dunlin.service.SetInfo;
import dunlin.service.WideSearch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** One shard of a {@link WideSearch}, and what it has been asked in one attempt. */
final class SearchedShard {
    /** What may pass, or be due to one copy alone. */
    private static final Set<Kind> ABSENCES =
            Set.of(Kind.UNAVAILABLE, Kind.DAMAGED, Kind.OUT_OF_MEMORY, Kind.DISK_FULL);

    /** The position of its set. */
    final int set;

    final ShardKey key;

    private final SetReads reads;
    private final List<Call<?>> calls = new ArrayList<>();
    private final Call<Optional<SetInfo>> info;

    // By the position of their search.
    private final Map<Integer, Call<Optional<TextStatistics>>> statistics = new HashMap<>();
    private final List<Call<? extends Optional<?>>> searches = new ArrayList<>();

    SearchedShard(int set, ShardKey key, SetReads reads) {
        this.set = set;
        this.key = key;
        this.reads = reads;
        info = ask(new Read.Describe());
    }

    void askForStatistics(int position, String text) {
        statistics.put(position, ask(new Read.Statistics(text)));
    }

    void askFor(Read.Search search) {
        searches.add(ask(SearchMerge.share(search)));
    }

    Stream<Call<?>> calls() {
        return calls.stream();
    }

    boolean hasFailed() {
        return calls().anyMatch(call -> call.result().isCompletedExceptionally());
    }

    /** Whether one of its calls has found no set. */
    boolean isMissing() {
        return calls().map(Call::result)
                .anyMatch(result -> !result.isCompletedExceptionally() && SetReads.looksAbsent(Call.valueOf(result)));
    }

    /** Why it may be left out of a partial result. */
    Optional<Refusal> absence() {
        return calls().map(Call::result)
                .filter(CompletableFuture::isCompletedExceptionally)
                .map(result -> result.exceptionNow() instanceof TimeoutException
                        ? Refusals.unavailable("no node has answered in the time allowed; try again")
                        : Refusals.of(result.exceptionNow()))
                .filter(refusal -> ABSENCES.contains(refusal.kind()))
                .findFirst();
    }

    WideSearch.Missing missing() {
        return new WideSearch.Missing(
                set, key instanceof ShardKey.Partition part ? OptionalInt.of(part.index()) : OptionalInt.empty());
    }

    SetSettings settings() {
        return info.result().join().orElseThrow(this::noSuchSet).settings();
    }

    TextStatistics statistics(int position) {
        return resultOf(requireNonNull(statistics.get(position)), position).orElseThrow(this::noSuchSet);
    }

    /** Its answer to a search. One that refused to give statistics was not asked, and that refusal is thrown. */
    Object answer(int position) {
        statistics.forEach((search, call) -> resultOf(call, search));
        return resultOf(searches.get(position), position).orElseThrow(this::noSuchSet);
    }

    private <R> Call<R> ask(Read<R> read) {
        Call<R> call = new Call<>(read, reads.scope(), reads.confinement().elements());
        calls.add(call);
        return call;
    }

    private static <R> R resultOf(Call<R> call, int position) {
        if (call.result().isCompletedExceptionally()) {
            throw Refusals.of(call.result().exceptionNow()).at(position);
        }
        return call.result().join();
    }

    private Refusal noSuchSet() {
        return new Refusal(Kind.NOT_FOUND, "sets", "there is no such set").at(set);
    }
}
