package ground

import "testing"

// Whole numbers make every order of summing exact.
func TestCostsCountEachAxisOnce(t *testing.T) {
	for dim := range 3*vectorStep + 2 {
		a, b := make([]float64, dim), make([]float64, dim+1)
		for axis := range dim {
			a[axis], b[axis] = 7, float64(7+(axis+1)*(1-axis%2*2))
		}
		n := float64(dim)
		if got, want := W1.Between(a, b), n*(n+1)/2; got != want {
			t.Errorf("w1 in %d dimensions is %g, want %g", dim, got, want)
		}
		if got, want := W2.Between(a, b), n*(n+1)*(2*n+1)/6; got != want {
			t.Errorf("w2 in %d dimensions is %g, want %g", dim, got, want)
		}
	}
}
