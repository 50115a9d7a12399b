//go:build !linux

package machine

import "math"

func processCap() uint64 { return math.MaxUint64 }
