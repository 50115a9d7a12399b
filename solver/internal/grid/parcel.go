package grid

// parcel is an atom, or a part of one, at the place where it belongs in the barycenter. Masses are whole numbers, so
// that halves add up exactly.
type parcel struct {
	place [3]float32
	atom  int32
	mass  int64
}

// wholeMass returns the total mass of a list of parcels. It is a multiple of the given number, so that so many equal
// masses make it without a remainder.
func wholeMass(equal int) int64 { return (1 << 62) / int64(equal) * int64(equal) }

// weigh gives the parcels their shares of the total, and each at least 1.
func weigh(parcels []parcel, total int64, shares []float64) {
	missing := total
	for j := range parcels {
		parcels[j].mass = max(1, int64(shares[j]*float64(total)))
		missing -= parcels[j].mass
	}
	// What rounding leaves is spread evenly.
	for missing != 0 {
		each := missing / int64(len(parcels))
		if each == 0 {
			each = missing / max(missing, -missing) // its sign
		}
		for j := 0; j < len(parcels) && missing != 0; j++ {
			change := max(each, 1-parcels[j].mass)
			parcels[j].mass += change
			missing -= change
		}
	}
}
