// Package solver computes Wasserstein barycenters of discrete measures, and proves how close they are to optimal.
//
// A barycenter of the measures P_i with weights λ_i minimises F(P) = Σ λ_i OT(P, P_i), whose least value is v*.
// Finding it is NP-hard, but over a finite set of candidate points it is a linear program. Each Method is a choice
// of candidates. Most are from Wang and Xie, "Closing the Gap: Efficient Algorithms for Discrete Wasserstein
// Barycenters". Unlike the paper, the solver needs no general LP solver, and never forms the LP.
//
// Every objective that it reports is the cost of the plans that it returns, which are optimal unless the run says
// otherwise. Every bound is the value of a feasible dual solution, less an allowance for rounding.
// The same input and seed give the same answer on any number of threads, unless a time limit or a cancel comes into
// play.
package solver
