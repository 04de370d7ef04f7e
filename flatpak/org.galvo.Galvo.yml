# build-aux/flatpak builds this into a bundle. docs/install.md says what has been tested.
id: org.galvo.Galvo
runtime: org.gnome.Platform
runtime-version: '50'
sdk: org.gnome.Sdk
command: galvo

# Files and printers are reached through the portals, and so need no permission.
finish-args:
  # The window. X11 needs shared memory to draw quickly.
  - --socket=wayland
  - --socket=fallback-x11
  - --share=ipc
  # Serial amplifiers (Cyton, dry cap), for which Flatpak has nothing narrower. It also covers the
  # BioSemi USB receiver and the graphics card.
  - --device=all
  # ActiView and BrainVision RDA. Galvo connects only to an address that the user gives it.
  - --share=network
  # The EEG as sound, and the microphone for spoken notes on its tape.
  - --socket=pulseaudio

cleanup:
  - /include
  - /lib/cmake
  - /lib/pkgconfig
  - /lib/udev
  - '*.la'

# The runtime has every other library that meson.build asks for.
modules:
  - name: libusb
    config-opts:
      - --disable-static
      # The sandbox has no udev daemon; libusb then finds devices through /sys.
      - --disable-udev
    post-install:
      - install -Dm644 COPYING /app/share/licenses/libusb/COPYING
    sources:
      - type: archive
        url: https://github.com/libusb/libusb/releases/download/v1.0.26/libusb-1.0.26.tar.bz2
        sha256: 12ce7a61fc9854d1d2a1ffe095f7b5fac19ddba095c259e6067a46500381b5a5

  - name: md4c
    buildsystem: cmake-ninja
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_INSTALL_LIBDIR=lib
      # CMake 4 refuses a project that asks for less.
      - -DCMAKE_POLICY_VERSION_MINIMUM=3.5
    cleanup:
      - /bin
      - /lib/libmd4c-html*
      - /share/man
    post-install:
      - install -Dm644 LICENSE.md /app/share/licenses/md4c/LICENSE.md
    sources:
      - type: archive
        url: https://github.com/mity/md4c/archive/release-0.4.8.tar.gz
        sha256: 4a457df853425b6bb6e3457aa1d1a13bccec587a04c38c622b1013a0da41439f

  - name: galvo
    buildsystem: meson
    sources:
      - type: dir
        path: ..
        skip: [.git, _build, _build-flatpak, _build-fuzz, _build-release, _build-run, _build-test, _build-threads]
