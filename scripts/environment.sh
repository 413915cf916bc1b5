# Sourced by the other scripts, from the project's root.

# Makes a virtual environment that has a requirements file's packages, unless it is up to date.
environment() {
  local folder=$1 requirements=$2
  if ! cmp -s "$requirements" "$folder/requirements.txt"; then
    python3 -m venv "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check --requirement "$requirements"
    cp "$requirements" "$folder/requirements.txt"
  fi
}

# Enters .venv, with the command and the Python package built from this checkout.
build_and_enter() {
  environment .venv scripts/requirements/development.txt
  # shellcheck disable=SC1091
  source .venv/bin/activate
  cargo build --release --locked
  maturin develop --release --locked --quiet
  export PATH="$PWD/target/release:$PATH"
}
