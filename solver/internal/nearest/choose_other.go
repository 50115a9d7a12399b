//go:build !amd64 || purego

package nearest

func fastestKernels() (w2, w1 kernels) {
	return plainKernels(axisCost{}), plainKernels(axisCost{absolute: true})
}
