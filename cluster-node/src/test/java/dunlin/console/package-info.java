/** Tests of the console, in headless Chromium against real nodes. */
package dunlin.console;
