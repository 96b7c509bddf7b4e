// Package config reads the service's settings from the environment.
package config

import (
	"cmp"
	"crypto/ed25519"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/discovery"
	"stoa/reviews/internal/telemetry"
)

// Settings is all that the service is told.
type Settings struct {
	Address            string
	DatabaseURL        string
	DatabasePoolSize   int32
	PreparesStatements bool
	NATSURL            string
	NATSReplicas       int
	Catalog            []discovery.Source
	DNSServers         []string
	DrainDelay         time.Duration
	SQLTimeout         time.Duration
	PublicKeys         []ed25519.PublicKey
	LogLevel           slog.Level
	Tracing            telemetry.Tracing
	ExitOnStdinClose   bool
	// Both are nil unless TLS is configured.
	ServerTLS, ClientTLS *tls.Config
}

// Load reports the first setting at fault. It never repeats a value, since some are secrets.
func Load(getenv func(string) string) (Settings, error) {
	env := &environment{get: getenv}
	settings := Settings{
		Address:            net.JoinHostPort(env.host(), strconv.Itoa(env.number("STOA_REVIEWS_RPC_PORT", 4031, 1, 65535))),
		DatabaseURL:        env.url("STOA_REVIEWS_DATABASE_URL", "", "postgres", "postgresql"),
		DatabasePoolSize:   int32(env.number("STOA_DATABASE_POOL_SIZE", 8, 1, 200)),
		PreparesStatements: env.isOn("STOA_DATABASE_PREPARED_STATEMENTS"),
		NATSURL:            env.urls("STOA_NATS_URL", "nats", "tls"),
		NATSReplicas:       env.number("STOA_NATS_REPLICAS", 1, 1, 5),
		Catalog:            env.catalog(),
		DNSServers:         env.dnsServers(),
		DrainDelay:         env.seconds("STOA_DRAIN_DELAY_SECONDS", 0, 0, 300),
		SQLTimeout:         env.seconds("STOA_DATABASE_TIMEOUT_SECONDS", 30, 1, 86400),
		PublicKeys:         env.publicKeys(),
		LogLevel:           env.logLevel(),
		Tracing:            env.tracing(),
		ExitOnStdinClose:   getenv("STOA_EXIT_ON_STDIN_CLOSE") == "true",
	}
	settings.ServerTLS, settings.ClientTLS = env.tls()
	return settings, env.err
}

// An environment reads variables, and keeps the first problem. An empty variable counts as unset.
type environment struct {
	get func(string) string
	err error
}

func (e *environment) refuse(name, wanted string) {
	problem := "is not valid"
	if e.get(name) == "" {
		problem = "is not set"
	}
	if e.err == nil {
		e.err = fmt.Errorf("%s %s. Set it to %s", name, problem, wanted)
	}
}

func (e *environment) host() string {
	host := cmp.Or(e.get("STOA_HOST"), "127.0.0.1")
	if host != "localhost" && net.ParseIP(host) == nil {
		e.refuse("STOA_HOST", "an IP address such as 127.0.0.1 or 0.0.0.0")
	}
	return host
}

func (e *environment) number(name string, fallback, least, most int) int {
	number, err := strconv.Atoi(cmp.Or(e.get(name), strconv.Itoa(fallback)))
	if err != nil || number < least || number > most {
		e.refuse(name, fmt.Sprintf("a whole number from %d to %d", least, most))
	}
	return number
}

// isOn reads a switch that is on unless it is set, in the words that the other components take.
func (e *environment) isOn(name string) bool {
	switch strings.ToLower(e.get(name)) {
	case "", "true", "1", "yes", "y", "on", "enabled":
		return true
	case "false", "0", "no", "n", "off", "disabled":
	default:
		e.refuse(name, "true or false")
	}
	return false
}

func (e *environment) seconds(name string, fallback, least, most int) time.Duration {
	return time.Duration(e.number(name, fallback, least, most)) * time.Second
}

func (e *environment) url(name, fallback string, schemes ...string) string {
	text := cmp.Or(e.get(name), fallback)
	if address, err := url.Parse(text); err != nil || !slices.Contains(schemes, address.Scheme) {
		e.refuse(name, "an address that starts with "+strings.Join(schemes, ":// or ")+"://")
	}
	return text
}

// urls reads a list with commas between its items, which is how the NATS client takes a cluster.
func (e *environment) urls(name string, schemes ...string) string {
	for _, item := range strings.Split(e.get(name), ",") {
		if address, err := url.Parse(strings.TrimSpace(item)); err != nil || !slices.Contains(schemes, address.Scheme) {
			e.refuse(name, "addresses that start with "+strings.Join(schemes, ":// or ")+"://, with commas between them")
		}
	}
	return e.get(name)
}

func (e *environment) catalog() []discovery.Source {
	const name = "STOA_CATALOG_RPC_URL"
	sources, isValid := discovery.ParseSources(cmp.Or(e.get(name), "http://127.0.0.1:4013"))
	if !isValid {
		e.refuse(name, "an address such as http://127.0.0.1:4013, or several with commas between them, "+
			"or a name to look up such as dns+http://catalog.internal:4013 or srv+http://_rpc._tcp.catalog.internal")
	}
	return sources
}

func (e *environment) dnsServers() (servers []string) {
	const name = "STOA_DNS_SERVERS"
	if e.get(name) == "" {
		return nil
	}
	for item := range strings.SplitSeq(e.get(name), ",") {
		server := strings.TrimSpace(item)
		if net.ParseIP(server) != nil {
			server = net.JoinHostPort(server, "53")
		}
		if address, err := netip.ParseAddrPort(server); err != nil || address.Port() == 0 {
			e.refuse(name, "IP addresses such as 10.0.0.2 or 127.0.0.1:8600, with commas between them")
		}
		servers = append(servers, server)
	}
	return servers
}

func (e *environment) publicKeys() []ed25519.PublicKey {
	keys, err := auth.ParsePublicKeys(e.get("STOA_PUBLIC_KEYS"))
	if err != nil {
		e.refuse("STOA_PUBLIC_KEYS", "one or more Ed25519 public keys in PEM form")
	}
	return keys
}

func (e *environment) logLevel() slog.Level {
	level, known := telemetry.Levels[cmp.Or(e.get("STOA_LOG_LEVEL"), "info")]
	if !known {
		e.refuse("STOA_LOG_LEVEL", "debug, info, warn, error or silent")
	}
	return level
}

func (e *environment) tracing() telemetry.Tracing {
	const name = "OTEL_EXPORTER_OTLP_ENDPOINT"
	if e.get(name) == "" {
		return telemetry.Tracing{}
	}
	return telemetry.Tracing{
		Endpoint:    e.url(name, "", "http", "https"),
		ServiceName: cmp.Or(e.get("OTEL_SERVICE_NAME"), "stoa-reviews"),
	}
}
