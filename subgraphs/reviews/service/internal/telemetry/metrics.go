package telemetry

import (
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// readTimeout is well within Prometheus's ten seconds, so a frozen database costs only its gauge.
const readTimeout = 3 * time.Second

var buckets = []float64{0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10}

// Metrics holds series of the same names, labels and buckets as the other components'.
type Metrics struct {
	registry  *prometheus.Registry
	component prometheus.Labels
	answered  *prometheus.HistogramVec
}

// NewMetrics starts a domain's series.
func NewMetrics(domain string) *Metrics {
	component := prometheus.Labels{"component": domain}
	answered := prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name:        "stoa_rpc_server_duration_seconds",
		Help:        "Unary RPCs answered.",
		ConstLabels: component,
		Buckets:     buckets,
	}, []string{"method", "code"})
	registry := prometheus.NewRegistry()
	registry.MustRegister(answered)
	return &Metrics{registry: registry, component: component, answered: answered}
}

// Answered records an RPC that began at start, and has just ended with err.
func (m *Metrics) Answered(method string, start time.Time, err error) {
	m.answered.WithLabelValues(method, resultCode(err)).Observe(time.Since(start).Seconds())
}

// Watch adds a gauge that is read at each scrape, and left out if read fails.
func (m *Metrics) Watch(name, help string, read func(context.Context) (float64, error)) {
	description := prometheus.NewDesc(name, help, nil, m.component)
	m.registry.MustRegister(watchedGauge{description: description, read: read})
}

// Handler serves the series to Prometheus.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

type watchedGauge struct {
	description *prometheus.Desc
	read        func(context.Context) (float64, error)
}

func (g watchedGauge) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- g.description
}

func (g watchedGauge) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	if value, err := g.read(ctx); err == nil {
		metrics <- prometheus.MustNewConstMetric(g.description, prometheus.GaugeValue, value)
	}
}
