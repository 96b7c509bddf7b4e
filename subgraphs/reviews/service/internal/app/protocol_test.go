package app_test

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"connectrpc.com/connect"
	"connectrpc.com/grpcreflect"
	"github.com/golang-jwt/jwt/v5"

	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/gen/stoa/reviews/v1/reviewsv1connect"
	"stoa/reviews/internal/app"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/database"
)

const servicePath = "/" + reviewsv1connect.ReviewsServiceName + "/"

// post sends JSON as curl would, and gives the status and the body.
func (s *service) post(path, body string, headers map[string]string) (int, string) {
	request := must(http.NewRequestWithContext(s.t.Context(), http.MethodPost, s.url+path, strings.NewReader(body)))
	request.Close = true
	request.Header.Set("Content-Type", "application/json")
	for name, value := range headers {
		request.Header.Set(name, value)
	}
	response := must(http.DefaultClient.Do(request))
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func h2cClient() *http.Client {
	var protocols http.Protocols
	protocols.SetUnencryptedHTTP2(true)
	return &http.Client{Transport: &http.Transport{Protocols: &protocols}}
}

func TestEachRPCAdmitsItsRolesAlone(t *testing.T) {
	s := start(t)
	allowed := map[string][]auth.Role{
		"BatchGetRatings":         auth.Anyone,
		"BatchListProductReviews": auth.Anyone,
		"BatchGetMyReviews":       auth.Anyone,
		"GetReview":               auth.Anyone,
		"WriteReview":             {auth.Customer},
		"DeleteReview":            {auth.Customer, auth.Staff},
		"ListReviews":             {auth.Staff},
		"HideReview":              {auth.Staff},
		"PublishReview":           {auth.Staff},
		"RepublishEvents":         {auth.Staff},
	}
	methods := reviewsv1.File_stoa_reviews_v1_reviews_proto.Services().Get(0).Methods()
	for i := range methods.Len() {
		name := string(methods.Get(i).Name())
		for _, role := range auth.Anyone {
			headers, denied := map[string]string{"Authorization": "Bearer " + s.token(role, "id")}, http.StatusForbidden
			if role == auth.Anonymous {
				headers, denied = nil, http.StatusUnauthorized
			}
			status, _ := s.post(servicePath+name, "{}", headers)
			equal(t, name+" denies "+string(role), status == denied, !slices.Contains(allowed[name], role))
		}
	}
}

func TestStaffRolesDecideWhoModerates(t *testing.T) {
	s := start(t)
	id := s.write("ana", "tent", 1).GetId()
	must(s.as(auth.Staff, "operator").HideReview(t.Context(), &reviewsv1.HideReviewRequest{Id: id}))
	type abilities struct{ lists, seesHidden, seesAuthor, hides bool }
	for roles, want := range map[string]abilities{
		"ADMIN":      {true, true, true, true},
		"SUPPORT":    {true, true, true, true},
		"CATALOG":    {true, true, false, true},
		"VIEWER":     {true, true, true, false},
		"FULFILMENT": {},
		"UNKNOWN":    {},
		"":           {},
	} {
		claims := jwt.MapClaims{"iss": "stoa", "role": "staff", "roles": strings.Fields(roles), "sub": "id", "exp": time.Now().Add(time.Hour).Unix()}
		client := s.withHeaders(map[string]string{"Authorization": "Bearer " + s.sign(claims)})
		_, listErr := client.ListReviews(t.Context(), &reviewsv1.ListReviewsRequest{})
		_, hideErr := client.HideReview(t.Context(), &reviewsv1.HideReviewRequest{Id: id})
		seen := must(client.GetReview(t.Context(), &reviewsv1.GetReviewRequest{Id: id})).GetReview()
		equal(t, roles, abilities{listErr == nil, seen != nil, seen.GetCustomerId() != "", hideErr == nil}, want)
	}
}

func TestABadTokenIsRefusedEvenWhereNoneIsNeeded(t *testing.T) {
	s := start(t)
	later := time.Now().Add(time.Hour).Unix()
	for name, token := range map[string]string{
		"malformed":      "nonsense",
		"another key":    prepare(t).token(auth.Staff, "id"),
		"expired":        s.sign(jwt.MapClaims{"iss": "stoa", "role": "staff", "sub": "id", "exp": 1}),
		"no expiry":      s.sign(jwt.MapClaims{"iss": "stoa", "role": "staff", "sub": "id"}),
		"another issuer": s.sign(jwt.MapClaims{"iss": "other", "role": "staff", "sub": "id", "exp": later}),
		"unknown role":   s.token("admin", "id"),
	} {
		status, body := s.post(servicePath+"BatchGetRatings", "{}", map[string]string{"Authorization": "Bearer " + token})
		equal(t, name, status, http.StatusUnauthorized)
		equal(t, name+" is called expired", strings.Contains(body, "expired"), name == "expired")
	}
}

func TestOnePortSpeaksEveryProtocol(t *testing.T) {
	s := start(t)
	s.write("ana", "tent", 4)
	for name, protocol := range map[string]connect.ClientOption{
		"Connect":      connect.WithClientOptions(),
		"Connect JSON": connect.WithProtoJSON(),
		"Connect GET":  connect.WithHTTPGet(),
		"gRPC":         connect.WithGRPC(),
		"gRPC-Web":     connect.WithGRPCWeb(),
	} {
		for _, transport := range []*http.Client{{}, h2cClient()} {
			client := reviewsv1connect.NewReviewsServiceClient(transport, s.url, protocol)
			response := must(client.BatchGetRatings(t.Context(), &reviewsv1.BatchGetRatingsRequest{ProductIds: []string{"tent"}}))
			equal(t, name, response.GetRatings()[0].GetAverage(), 4)
			transport.CloseIdleConnections()
		}
	}

	_, health := s.post("/grpc.health.v1.Health/Check", `{"service": "stoa.reviews.v1.ReviewsService"}`, nil)
	equal(t, "serving", strings.Contains(health, "SERVING") && !strings.Contains(health, "NOT_SERVING"), true)
	reflection := grpcreflect.NewClient(h2cClient(), s.url, connect.WithGRPC()).NewStream(t.Context())
	defer reflection.Close()
	files := must(reflection.FileContainingSymbol(reviewsv1connect.ReviewsServiceName))
	equal(t, "reflected file", files[0].GetName(), "stoa/reviews/v1/reviews.proto")
}

func TestRequestsHaveLimits(t *testing.T) {
	s := start(t)
	for _, contentType := range []string{"application/json", "application/json; charset=utf-8"} {
		status, body := s.post(servicePath+"BatchGetRatings", `{"productIdz": []}`, map[string]string{"Content-Type": contentType})
		equal(t, "unknown field", status == http.StatusBadRequest && strings.Contains(body, "productIdz"), true)
	}
	huge := &reviewsv1.GetReviewRequest{Id: strings.Repeat("a", 4<<20)}
	client := reviewsv1connect.NewReviewsServiceClient(http.DefaultClient, s.url, connect.WithSendGzip())
	equal(t, "over 4 MiB", refusal(client.GetReview(t.Context(), huge)), "resource_exhausted")

	blocker := must(s.database().Begin(t.Context()))
	must(blocker.Exec(t.Context(), `lock table ratings`))
	_, body := s.post(servicePath+"BatchGetRatings", `{"productIds": ["tent"]}`, map[string]string{"Connect-Timeout-Ms": "100"})
	equal(t, "past the deadline", strings.Contains(body, "deadline_exceeded"), true)
}

func TestAStopAnswersTheRequestsUnderWay(t *testing.T) {
	s := start(t)
	blocker := must(s.database().Begin(t.Context()))
	must(blocker.Exec(t.Context(), `lock table ratings`))
	outcome := make(chan string)
	go func() { outcome <- refusal(s.tryWrite("ana", "tent", 4)) }()
	eventually(t, "the write waits", func() (waits bool) {
		check(blocker.QueryRow(t.Context(), `select exists (select from pg_locks where relation = 'ratings'::regclass and not granted)`).Scan(&waits))
		return waits
	})
	go s.stop()
	eventually(t, "the port is closed", func() bool { return !listens(s.settings().Address) })
	check(blocker.Rollback(t.Context()))
	equal(t, "the write", <-outcome, "<nil>")
}

func TestItServesForTheDrainDelayWhileItIsNotReady(t *testing.T) {
	s := prepare(t)
	s.run(map[string]string{"STOA_DRAIN_DELAY_SECONDS": "3"})
	get := func(path string) *http.Response {
		response := must(http.Get(s.url + path))
		check(response.Body.Close())
		return response
	}
	equal(t, "ready", get("/ready").StatusCode, http.StatusOK)
	go s.stop()
	eventually(t, "it is not ready", func() bool { return get("/ready").StatusCode == http.StatusServiceUnavailable })
	equal(t, "alive", get("/health").StatusCode, http.StatusOK)
	equal(t, "closes connections", get("/health").Close, true)
	eventually(t, "gRPC health follows", func() bool {
		_, body := s.post("/grpc.health.v1.Health/Check", `{}`, nil)
		return strings.Contains(body, "NOT_SERVING")
	})
	equal(t, "a write", s.write("ana", "tent", 4).GetRating(), 4)
}

func TestDataOutlivesARestartButNewerDataIsRefused(t *testing.T) {
	s := start(t)
	s.write("ana", "tent", 4)
	s.stop()
	s.run(nil)
	equal(t, "rating", s.rating("tent"), "4 of 1")
	must(s.database().Exec(t.Context(), `insert into migrations (name) values ('9999-later.sql')`))
	err := app.Run(context.Background(), s.settings(), slog.New(slog.DiscardHandler))
	equal(t, "refused", errors.Is(err, database.ErrNewerData), true)
}

func TestMutualTLSNeedsAClientCertificate(t *testing.T) {
	s := prepare(t)
	certificateFile, keyFile := writeCertificate(t)
	s.run(map[string]string{"STOA_TLS_CERT_FILE": certificateFile, "STOA_TLS_KEY_FILE": keyFile, "STOA_TLS_CLIENT_CA_FILE": certificateFile, "STOA_TLS_CA_FILE": certificateFile})
	call := func(config *tls.Config) error {
		transport := &http.Transport{TLSClientConfig: config, ForceAttemptHTTP2: true}
		defer transport.CloseIdleConnections()
		client := reviewsv1connect.NewReviewsServiceClient(&http.Client{Transport: transport}, "https://"+s.settings().Address, connect.WithGRPC())
		_, err := client.BatchGetRatings(t.Context(), &reviewsv1.BatchGetRatingsRequest{})
		return err
	}
	equal(t, "with a certificate", call(s.settings().ClientTLS), nil)
	equal(t, "refused without one", call(&tls.Config{RootCAs: s.settings().ClientTLS.RootCAs}) != nil, true)
}

// writeCertificate makes one that is its own authority, for 127.0.0.1.
func writeCertificate(t *testing.T) (certificateFile, keyFile string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	write := func(kind string, der []byte) string {
		file := filepath.Join(t.TempDir(), "file.pem")
		check(os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
		return file
	}
	certificate := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	return write("CERTIFICATE", certificate), write("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}
