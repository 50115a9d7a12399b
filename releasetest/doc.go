// Package releasetest holds the program to what its releases promised: what they stored still opens, and programs
// written against them still work. Each folder of testdata is one release's own output; never edit it.
package releasetest
