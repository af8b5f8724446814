/**
 * The release check: it runs the released build beside this one, and fails where this one breaks a program, stored data
 * or a running cluster. {@link dunlin.release.ReleaseCheck} is the command.
 *
 * <p>It uses no class of a node's. A build is known only by its launcher and its jars.
 */
package dunlin.release;
