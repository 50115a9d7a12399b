package jobs

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

type metrics struct {
	accepted, recovered prometheus.Counter
	ended               *prometheus.CounterVec
	waiting, solving    prometheus.Histogram
	depth               depthCollector
}

func newMetrics(db *store.Store) *metrics {
	// The buckets run from 4 ms to more than an hour.
	seconds := prometheus.ExponentialBuckets(0.004, 4, 11)
	m := &metrics{
		accepted: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "barycenter_jobs_accepted_total",
			Help: "Jobs that this process accepted.",
		}),
		recovered: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "barycenter_jobs_recovered_total",
			Help: "Jobs that this process took from a lost worker.",
		}),
		ended: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "barycenter_jobs_ended_total",
			Help: "Started jobs that this process ended, by status.",
		}, []string{"status"}),
		waiting: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name:    "barycenter_job_wait_seconds",
			Help:    "Time from a job's acceptance to its first start.",
			Buckets: seconds,
		}),
		solving: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name:    "barycenter_job_solve_seconds",
			Help:    "Time that a job's last attempt took.",
			Buckets: seconds,
		}),
		depth: depthCollector{
			store: db,
			queued: prometheus.NewDesc("barycenter_queue_depth",
				"Jobs that are waiting, in the whole database.", []string{"lane"}, nil),
			running: prometheus.NewDesc("barycenter_jobs_running",
				"Jobs that are running, in the whole database.", nil, nil),
		},
	}
	for _, status := range []task.Status{task.Succeeded, task.Failed, task.Cancelled} {
		m.ended.WithLabelValues(string(status))
	}
	return m
}

// Collectors returns the service's metrics.
func (s *Service) Collectors() []prometheus.Collector {
	m := s.metrics
	return []prometheus.Collector{m.accepted, m.recovered, m.ended, m.waiting, m.solving, m.depth}
}

// depthCollector asks the database at each scrape, and gives no figure when it gets no answer.
type depthCollector struct {
	store           *store.Store
	queued, running *prometheus.Desc
}

func (c depthCollector) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- c.queued
	descriptions <- c.running
}

func (c depthCollector) Collect(values chan<- prometheus.Metric) {
	const patience = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	depth, err := c.store.Depth(ctx)
	if err != nil {
		return
	}
	gauge := func(description *prometheus.Desc, jobs float64, labels ...string) {
		values <- prometheus.MustNewConstMetric(description, prometheus.GaugeValue, jobs, labels...)
	}
	gauge(c.queued, float64(depth.QueuedQuick), string(store.Quick))
	gauge(c.queued, float64(depth.QueuedLong), string(store.Long))
	gauge(c.running, float64(depth.Running))
}
