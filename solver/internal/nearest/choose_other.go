//go:build !amd64 || purego

package nearest

func fastestKernels() kernelSet { return plainKernels() }
