include $(TOPDIR)/rules.mk

PKG_NAME:=cli11
PKG_VERSION:=2.1.2
PKG_RELEASE:=1
PKG_LICENSE:=BSD-3-Clause

PKG_SOURCE_PROTO:=git
PKG_SOURCE_URL:=https://github.com/CLIUtils/CLI11.git
PKG_SOURCE_VERSION:=70f8072f9dd2292fd0b9f9e5f58e279f60483ed3
# The commit fixes the content. The archive's checksum would depend on how each release of the SDK packs it.
PKG_MIRROR_HASH:=skip

CMAKE_INSTALL:=1

include $(INCLUDE_DIR)/package.mk
include $(INCLUDE_DIR)/cmake.mk

CMAKE_OPTIONS += -DCLI11_BUILD_TESTS=OFF -DCLI11_BUILD_EXAMPLES=OFF -DCLI11_BUILD_DOCS=OFF \
	-DCMAKE_POLICY_VERSION_MINIMUM=3.5

define Package/cli11
  SECTION:=libs
  CATEGORY:=Libraries
  TITLE:=Command-line parser for C++ (headers only)
  URL:=https://github.com/CLIUtils/CLI11
  BUILDONLY:=1
endef

$(eval $(call BuildPackage,cli11))
