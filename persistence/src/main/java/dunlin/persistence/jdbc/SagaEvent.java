package dunlin.persistence.jdbc;

/**
 * The one kind of event in a saga's journal: it has entered a step.
 *
 * @param reason why it aborts, and otherwise empty
 */
public record SagaEvent(SagaState state, String reason) {}
