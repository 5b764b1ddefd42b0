package io.recordsmcp.mcp.http;

import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.serviceUnavailable;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.time.Instant;

/** An authorization server on loopback: it publishes one key, and signs with it. */
public final class FakeIssuer implements AutoCloseable {
  static final String ISSUER = "https://id.test/";
  static final String AUDIENCE = "https://mcp.test/records/mcp";

  private final WireMockServer server =
      new WireMockServer(options().dynamicPort().bindAddress("127.0.0.1"));
  private final RSAKey key = newKey("one");

  public FakeIssuer() {
    server.start();
    publish(key);
  }

  static RSAKey newKey(String id) {
    try {
      return new RSAKeyGenerator(2048).keyID(id).generate();
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
  }

  public static JWTClaimsSet.Builder claims(String scope) {
    return new JWTClaimsSet.Builder()
        .issuer(ISSUER)
        .audience(AUDIENCE)
        .subject("carol")
        .claim("scope", scope)
        .claim("exp", Instant.now().plusSeconds(600).getEpochSecond());
  }

  static String sign(JWTClaimsSet.Builder claims, RSAKey key) throws JOSEException {
    JWSHeader header =
        new JWSHeader.Builder(JWSAlgorithm.RS256)
            .keyID(key.getKeyID())
            .type(new JOSEObjectType("at+jwt"))
            .build();
    SignedJWT jwt = new SignedJWT(header, claims.build());
    jwt.sign(new RSASSASigner(key));
    return jwt.serialize();
  }

  public String sign(JWTClaimsSet.Builder claims) throws JOSEException {
    return sign(claims, key);
  }

  public String yaml() {
    return "oauth: {issuer: '%s', audience: '%s', jwks_url: 'http://127.0.0.1:%d/jwks'}\n"
        .formatted(ISSUER, AUDIENCE, server.port());
  }

  public String url() {
    return "http://127.0.0.1:" + server.port();
  }

  void reset() {
    server.resetAll();
    publish(key);
  }

  void publish(RSAKey published) {
    server.stubFor(get("/jwks").willReturn(okJson(new JWKSet(published).toString())));
  }

  public void goDown() {
    server.stubFor(get("/jwks").willReturn(serviceUnavailable()));
  }

  int fetches() {
    return server.getAllServeEvents().size();
  }

  @Override
  public void close() {
    server.stop();
  }
}
