"""What mail and webhooks share in reaching other servers."""
