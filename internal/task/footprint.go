package task

import "slices"

// AtomBytes is the memory of so many of the job's atoms.
func (j *Job) AtomBytes(atoms int) int64 { return 8 * int64(atoms) * int64(j.Inputs[0].Dimension+1) }

// InputBytes is the memory of all the job's inputs and tests.
func (j *Job) InputBytes() int64 {
	// A measure costs this much beside its atoms.
	const perMeasure = 300
	atoms := 0
	for _, inputs := range [][]Input{j.Inputs, j.Tests} {
		for i := range inputs {
			atoms += inputs[i].Atoms
		}
	}
	return j.AtomBytes(atoms) + perMeasure*int64(len(j.Inputs)+len(j.Tests))
}

// MeasureBytes is the memory of the job's largest input, test or barycenter.
func (j *Job) MeasureBytes() int64 {
	atoms := 0
	for _, input := range slices.Concat(j.Inputs, j.Tests) {
		atoms = max(atoms, input.Atoms)
	}
	for _, run := range j.Runs {
		atoms = max(atoms, run.Atoms)
	}
	return j.AtomBytes(atoms)
}

// savingBytes estimates the memory to save a result of so many numbers. It is sent in pieces, which are held by the
// store and by the database's driver.
func savingBytes(numbers int) int64 {
	const perNumber, most = 16, 32 << 20
	return min(perNumber*int64(numbers), most)
}

// summaryBytes estimates the memory to read and write a job's summary.
func summaryBytes(inputs int) int64 {
	const perInput = 4 << 10
	return perInput * int64(inputs)
}
