package dunlin.bench.mix;

/** What a search keeps to. */
sealed interface Condition {
    boolean holds(int row);

    static Condition none(int number) {
        return new None();
    }

    /** One tenant in a thousand, and another for each number. */
    static Condition tenant(int number) {
        return new Tenant("t" + number * 37L % Catalogue.TENANTS);
    }

    /** Between 5% and 55% of the prices. */
    static Condition range(int number) {
        return new Cheaper(Catalogue.PRICES / 20 + (int) (number * 7919L % (Catalogue.PRICES / 2)));
    }

    record None() implements Condition {
        @Override
        public boolean holds(int row) {
            return true;
        }
    }

    record Tenant(String name) implements Condition {
        @Override
        public boolean holds(int row) {
            return Catalogue.tenant(row).equals(name);
        }
    }

    record Cheaper(int than) implements Condition {
        @Override
        public boolean holds(int row) {
            return Catalogue.price(row) < than;
        }
    }
}
