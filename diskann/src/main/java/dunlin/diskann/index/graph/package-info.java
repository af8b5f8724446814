/**
 * A Vamana graph, searched without locks while several threads extend it. It departs from the paper in four ways.
 *
 * <ul>
 *   <li>Every node has one edge that pruning never takes, and together these form a chain through all nodes from ordinal
 *       0, which is no element. So every element is reachable, always.
 *   <li>A vector that is nearly the same as a node's does not become a node. It joins that node's list of twins, which
 *       a search scans exactly when the node is close enough. So duplicates cannot fill a beam or a row.
 *   <li>Greedy walks are tried as the graph grows, and {@link Shortcuts} lead on from where they get stuck. So the order
 *       in which elements arrive does not matter.
 *   <li>A walk starts from a spread of landmarks, not from one medoid. Under the kind {@code hnsw} it comes down through upper {@link Layers} instead, each of which is such a graph.
 * </ul>
 *
 * <p>Removed elements stay in the graph until a {@link Sweep} repairs it around many of them at once.
 */
@NullMarked
package dunlin.diskann.index.graph;

import org.jspecify.annotations.NullMarked;
