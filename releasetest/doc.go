// Package releasetest holds the program to what release 2e328ee promised: what it stored still opens, and
// programs written against it still work. The files in testdata are that release's own output; never edit them.
package releasetest
