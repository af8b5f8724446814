/** An embedding store for LangChain4j. The application brings {@code langchain4j-core}. */
@NullMarked
package dunlin.client.langchain4j;

import org.jspecify.annotations.NullMarked;
