//! The answer to a request that is not served: a status, and `{"error": "…"}`.

use hyper::StatusCode;

pub type Result<T> = std::result::Result<T, Refusal>;

#[derive(Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub cause: String,
}

impl Refusal {
    pub fn new(status: StatusCode, cause: impl Into<String>) -> Self {
        Refusal {
            status,
            cause: cause.into(),
        }
    }

    pub fn bad_request(cause: impl Into<String>) -> Self {
        Refusal::new(StatusCode::BAD_REQUEST, cause)
    }

    pub fn too_large(cause: impl Into<String>) -> Self {
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, cause)
    }

    pub fn unavailable(cause: impl Into<String>) -> Self {
        Refusal::new(StatusCode::SERVICE_UNAVAILABLE, cause)
    }

    pub fn json(&self) -> String {
        serde_json::json!({"error": self.cause}).to_string() + "\n"
    }
}

impl From<collins::Error> for Refusal {
    fn from(error: collins::Error) -> Self {
        Refusal::bad_request(error.to_string())
    }
}
