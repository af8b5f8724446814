/** A vector store for Spring AI. The application brings {@code spring-ai-vector-store}. */
@NullMarked
package dunlin.client.springai;

import org.jspecify.annotations.NullMarked;
