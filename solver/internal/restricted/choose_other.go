//go:build !amd64 || purego

package restricted

func fastestKernels() kernels { return plainKernels }
