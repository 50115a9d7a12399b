//go:build !amd64 || purego

package assign

func fastestKernels() kernels { return plainKernels }
