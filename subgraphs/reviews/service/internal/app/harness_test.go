package app_test

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/jackc/pgx/v5"

	catalogv1 "stoa/reviews/gen/stoa/catalog/v1"
	"stoa/reviews/gen/stoa/catalog/v1/catalogv1connect"
	"stoa/reviews/internal/app"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/config"
	"stoa/reviews/internal/telemetry"
)

// A service runs on a database and a NATS server of its own, beside a stand-in for the catalog.
type service struct {
	t           *testing.T
	environment map[string]string
	url         string
	key         ed25519.PrivateKey
	catalog     *httptest.Server
	natsPort    string
	natsData    string
	logs        lockedBuffer
	stop        func()
}

func start(t *testing.T) *service {
	s := prepare(t)
	s.startNATS()
	s.run(nil)
	return s
}

func prepare(t *testing.T) *service {
	if os.Getenv("STOA_TEST_POSTGRES_URL") == "" || os.Getenv("STOA_TEST_NATS_SERVER") == "" {
		t.Skip("needs STOA_TEST_POSTGRES_URL and STOA_TEST_NATS_SERVER, which test:system provides")
	}
	public, private, _ := ed25519.GenerateKey(nil)
	s := &service{t: t, key: private, natsPort: freePort(t), natsData: t.TempDir()}
	_, catalog := catalogv1connect.NewCatalogServiceHandler(stubCatalog{})
	s.catalog = httptest.NewServer(requireToken(catalog))
	t.Cleanup(s.catalog.Close)
	s.environment = map[string]string{
		"STOA_REVIEWS_DATABASE_URL": createDatabase(t),
		"STOA_REVIEWS_RPC_PORT":     freePort(t),
		"STOA_NATS_URL":             "nats://stoa:p%40ss@127.0.0.1:" + s.natsPort,
		"STOA_CATALOG_RPC_URL":      s.catalog.URL,
		"STOA_LOG_LEVEL":            "debug",
		"STOA_PUBLIC_KEYS":          string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: must(x509.MarshalPKIXPublicKey(public))})),
	}
	s.url = "http://" + s.settings().Address
	return s
}

func (s *service) settings() config.Settings {
	return must(config.Load(func(name string) string { return s.environment[name] }))
}

func (s *service) run(environment map[string]string) {
	maps.Copy(s.environment, environment)
	settings := s.settings()
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := app.Run(ctx, settings, telemetry.NewLogger(&s.logs, settings.LogLevel)); err != nil {
			s.t.Errorf("Run: %v", err)
		}
	})
	s.stop = func() {
		cancel()
		running.Wait()
	}
	s.t.Cleanup(s.stop)
	eventually(s.t, "the service listens", func() bool { return listens(settings.Address) })
}

func (s *service) startNATS() (stop func()) {
	server := exec.Command(os.Getenv("STOA_TEST_NATS_SERVER"),
		"-js", "-sd", s.natsData, "-a", "127.0.0.1", "-p", s.natsPort, "-user", "stoa", "-pass", "p@ss")
	check(server.Start())
	stop = sync.OnceFunc(func() {
		_ = server.Process.Signal(os.Interrupt)
		_ = server.Wait()
	})
	s.t.Cleanup(stop)
	eventually(s.t, "NATS listens", func() bool { return listens("127.0.0.1:" + s.natsPort) })
	return stop
}

func (s *service) sign(claims jwt.MapClaims) string {
	token := jwt.NewWithClaims(jwt.SigningMethodEdDSA, claims)
	token.Header["kid"] = auth.KeyID(s.key.Public().(ed25519.PublicKey))
	return must(token.SignedString(s.key))
}

func (s *service) token(role auth.Role, id string) string {
	return s.sign(jwt.MapClaims{"iss": "stoa", "role": role, "sub": id, "exp": time.Now().Add(time.Hour).Unix()})
}

func (s *service) database() *pgx.Conn {
	connection := must(pgx.Connect(s.t.Context(), s.environment["STOA_REVIEWS_DATABASE_URL"]))
	s.t.Cleanup(func() { _ = connection.Close(context.Background()) })
	return connection
}

func createDatabase(t *testing.T) string {
	address := must(url.Parse(os.Getenv("STOA_TEST_POSTGRES_URL")))
	admin := must(pgx.Connect(t.Context(), address.String()))
	name := "reviews_" + strings.ToLower(rand.Text())
	must(admin.Exec(t.Context(), "create database "+name))
	t.Cleanup(func() {
		must(admin.Exec(context.Background(), "drop database "+name+" with (force)"))
		check(admin.Close(context.Background()))
	})
	address.Path = name
	return address.String()
}

// stubCatalog has every product but "missing".
type stubCatalog struct{}

func (stubCatalog) GetProduct(_ context.Context, request *catalogv1.GetProductRequest) (*catalogv1.GetProductResponse, error) {
	if request.GetId() == "missing" {
		return &catalogv1.GetProductResponse{}, nil
	}
	return &catalogv1.GetProductResponse{Product: &catalogv1.Product{Id: request.GetId()}}, nil
}

func requireToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") == "" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

type lockedBuffer struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(data []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.Write(data)
}

func (b *lockedBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.String()
}

func freePort(t *testing.T) string {
	t.Helper()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return port
}

func listens(address string) bool {
	connection, err := net.Dial("tcp", address)
	return err == nil && connection.Close() == nil
}

// eventually polls. Its limit only ends a test that hangs.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for giveUp := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if t.Failed() || time.Now().After(giveUp) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
