package config_test

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/base64"
	"strings"
	"testing"

	"stoa/reviews/internal/config"
)

func load(t *testing.T, name, value string) (config.Settings, error) {
	public, _, _ := ed25519.GenerateKey(nil)
	der, err := x509.MarshalPKIXPublicKey(public)
	if err != nil {
		t.Fatal(err)
	}
	oneLine := `-----BEGIN PUBLIC KEY-----\n` + base64.StdEncoding.EncodeToString(der) + `\n-----END PUBLIC KEY-----`
	environment := map[string]string{
		"STOA_REVIEWS_DATABASE_URL": "postgres://127.0.0.1/reviews",
		"STOA_NATS_URL":             "nats://127.0.0.1",
		"STOA_PUBLIC_KEYS":          oneLine + oneLine,
	}
	environment[name] = value
	return config.Load(func(name string) string { return environment[name] })
}

func TestDefaultsAreLoopbackWithoutTracing(t *testing.T) {
	settings, err := load(t, "STOA_HOST", "")
	if err != nil || settings.Address != "127.0.0.1:4031" || settings.Tracing.Endpoint != "" || len(settings.PublicKeys) != 2 {
		t.Errorf("got %+v, %v", settings, err)
	}
}

func TestEachItemOfAListIsChecked(t *testing.T) {
	for name, lists := range map[string][]string{
		"STOA_NATS_URL":        {"nats://127.0.0.1:1, nats://127.0.0.1:2", "nats://127.0.0.1:1,http://127.0.0.1:2"},
		"STOA_DNS_SERVERS":     {"127.0.0.1, [::1]:8600, ::1", "127.0.0.1,dns.test", "127.0.0.1:0"},
		"STOA_CATALOG_RPC_URL": {"http://127.0.0.1:1, dns+https://a.test:1,srv+http://a.test", "http://127.0.0.1:1,", "consul+http://a.test", "srv+http://a.test:1"},
	} {
		if _, err := load(t, name, lists[0]); err != nil {
			t.Error(err)
		}
		for _, list := range lists[1:] {
			if _, err := load(t, name, list); err == nil || !strings.HasPrefix(err.Error(), name) {
				t.Errorf("%s=%s: got %v", name, list, err)
			}
		}
	}
}

func TestABadSettingIsNamedAndNotRepeated(t *testing.T) {
	for _, name := range []string{
		"STOA_HOST", "STOA_REVIEWS_RPC_PORT", "STOA_REVIEWS_DATABASE_URL", "STOA_DATABASE_POOL_SIZE", "STOA_NATS_URL", "STOA_NATS_REPLICAS",
		"STOA_DATABASE_PREPARED_STATEMENTS", "STOA_DRAIN_DELAY_SECONDS", "STOA_DATABASE_TIMEOUT_SECONDS",
		"STOA_CATALOG_RPC_URL", "STOA_PUBLIC_KEYS", "STOA_LOG_LEVEL", "STOA_TLS_CERT_FILE", "OTEL_EXPORTER_OTLP_ENDPOINT",
	} {
		_, err := load(t, name, "hunter2")
		if err == nil || !strings.HasPrefix(err.Error(), name+" is not valid") || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
