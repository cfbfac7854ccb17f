# The set-up that scripts/run and scripts/test share. They source this file.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
bin=$venv/bin
# The Python that the README installs.
recommended=3.12
# Git Bash on Windows.
case $OSTYPE in msys* | cygwin*) bin=$venv/Scripts ;; esac

# Each library that Qt or PortAudio loads, with its Debian package.
libraries=(
    libportaudio.so.2:libportaudio2
    libEGL.so.1:libegl1
    libGL.so.1:libgl1
    libdbus-1.so.3:libdbus-1-3
    libfontconfig.so.1:libfontconfig1
    libglib-2.0.so.0:libglib2.0-0
    libX11-xcb.so.1:libx11-xcb1
    libxcb-cursor.so.0:libxcb-cursor0
    libxcb-icccm.so.4:libxcb-icccm4
    libxcb-image.so.0:libxcb-image0
    libxcb-keysyms.so.1:libxcb-keysyms1
    libxcb-randr.so.0:libxcb-randr0
    libxcb-render-util.so.0:libxcb-render-util0
    libxcb-shape.so.0:libxcb-shape0
    libxcb-xkb.so.1:libxcb-xkb1
    libxkbcommon-x11.so.0:libxkbcommon-x11-0
)

# Parselmouth has wheels for these Pythons only. With any other, pip would try to compile Praat.
is_usable='import sys, sysconfig
is_known = (3, 11) <= sys.version_info < (3, 15) and not sysconfig.get_config_var("Py_GIL_DISABLED")
sys.exit(not is_known or sysconfig.get_platform() in ("win-arm64", "win32"))'

find_python() {
    local name wanted=$recommended
    for name in "python$recommended" python3 python3.1{3,1,4} python; do
        if "$name" -c "$is_usable" 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    # Windows on ARM runs the Python for x86-64 by emulation.
    case $OSTYPE in msys* | cygwin*) wanted=cpython-$recommended-windows-x86_64-none ;; esac
    if command -v uv >/dev/null; then
        uv python find --system "$wanted" 2>/dev/null && return
        uv python install "$wanted" >&2 && uv python find --system "$wanted" && return
    fi
    echo "fujiedit needs Python 3.11 to 3.14, on Windows the one for x86-64." \
        "Install that, or uv, which fetches it: see docs/installing.md." >&2
    return 1
}

# missing_packages PYTHON [PACKAGE...] prints what is lacking, of the editor's and the given ones.
missing_packages() {
    local python=$1 known entry package
    shift
    known=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p)
    for entry in "${libraries[@]}"; do
        [[ $known == *"${entry%%:*} "* ]] || echo "${entry##*:}"
    done
    # Fonts for IPA and for Chinese.
    [[ -n $(fc-list :charset=0259 2>/dev/null) ]] || echo fontconfig fonts-dejavu-core
    [[ -n $(fc-list :lang=zh-cn 2>/dev/null) ]] || echo fonts-noto-cjk
    "$python" -c 'import ensurepip' 2>/dev/null || echo "${python##*/}-venv"
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
    done
}

install_system_packages() {
    command -v apt-get >/dev/null || return 0
    local missing answer as_root=()
    read -r -a missing <<<"$(missing_packages "$@" | tr '\n' ' ')"
    ((${#missing[@]})) || return 0
    echo "These system packages are missing: ${missing[*]}" >&2
    if ((EUID != 0)); then
        printf 'Install them with sudo apt-get? [y/N] ' >&2
        read -r answer || answer=
        if [[ $answer != [yY]* ]]; then
            echo "Going on without them. To install them: sudo apt-get install ${missing[*]}" >&2
            return 0
        fi
        as_root=(sudo)
    fi
    # One broken source of packages need not stop the others.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# set_up EXTRAS [PACKAGE...] makes .venv with the project in it, unless that is done already.
set_up() {
    local extras=$1 python stamp wanted
    shift
    python=$(find_python)
    install_system_packages "$python" "$@"
    stamp=$venv/installed$extras
    wanted="$root $(cksum <"$root/pyproject.toml")"
    if [[ $(cat "$stamp" 2>/dev/null) != "$wanted" ]] || ! "$bin/python" -c "$is_usable" 2>/dev/null; then
        echo "Setting up $venv. The first time, this takes a minute or two." >&2
        "$bin/python" -c "import pip; $is_usable" 2>/dev/null || "$python" -m venv --clear "$venv"
        (cd "$root" && "$bin/python" -m pip install -q --disable-pip-version-check \
            --upgrade --upgrade-strategy eager -e ".$extras") >&2
        echo "$wanted" >"$stamp"
    fi
}

# The tests have Praat read what we write, record playback from a PulseAudio server, look at the
# window and type in other layouts on a virtual X server, and run the web page of an experiment in
# Chromium.
set_up_for_tests() {
    set_up "[dev]" praat pulseaudio pulseaudio-utils libasound2-plugins xvfb xauth \
        xdotool x11-xkb-utils chromium chromium-driver
}
