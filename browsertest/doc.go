// Package browsertest drives the real server's pages in headless Chromium. It holds only tests.
//
// The browser is the one that the variable CHROMIUM names, or else one on the PATH. Without any, the tests are
// skipped, unless the variable CI is set.
package browsertest
