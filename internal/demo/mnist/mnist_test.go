package mnist

import "testing"

func TestTheCutHasEveryImage(t *testing.T) {
	all, err := pixels()
	if want := 10 * PerDigit * side * side; err != nil || len(all) != want {
		t.Fatalf("got %d bytes, %v; want %d", len(all), err, want)
	}
	// MNIST's first training image is a 5, and its pixels sum to 27,525.
	img, err := Image(5, 0)
	if err != nil {
		t.Fatal(err)
	}
	var sum int
	for _, value := range img.Pix {
		sum += int(value)
	}
	if sum != 27_525 {
		t.Errorf("the first 5 sums to %d", sum)
	}
	if _, err := Image(5, PerDigit); err == nil {
		t.Error("an image past the last was returned")
	}
}
