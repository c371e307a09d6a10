include $(TOPDIR)/rules.mk

PKG_NAME:=paho-mqtt-c
PKG_VERSION:=1.3.12
PKG_RELEASE:=1
PKG_LICENSE:=EPL-2.0 BSD-3-Clause

PKG_SOURCE_PROTO:=git
PKG_SOURCE_URL:=https://github.com/eclipse/paho.mqtt.c.git
PKG_SOURCE_VERSION:=f7799da95e347bbc930b201b52a1173ebbad45a7
# The commit fixes the content. The archive's checksum would depend on how each release of the SDK packs it.
PKG_MIRROR_HASH:=skip

CMAKE_INSTALL:=1

include $(INCLUDE_DIR)/package.mk
include $(INCLUDE_DIR)/cmake.mk

# This version defines a type named bool, which C23, the default of GCC 15, does not allow.
TARGET_CFLAGS += -std=gnu17

# Built as Debian builds it, which is what the tests cover. Its heap tracking ignores a stray free().
CMAKE_OPTIONS += -DPAHO_WITH_SSL=ON -DPAHO_HIGH_PERFORMANCE=OFF -DPAHO_ENABLE_TESTING=OFF \
	-DPAHO_ENABLE_CPACK=OFF -DCMAKE_POLICY_VERSION_MINIMUM=3.5

define Package/libpaho-mqtt
  SECTION:=libs
  CATEGORY:=Libraries
  TITLE:=Eclipse Paho MQTT client for C, asynchronous with TLS
  URL:=https://github.com/eclipse/paho.mqtt.c
  DEPENDS:=+libopenssl +libpthread
endef

define Package/libpaho-mqtt/install
	$(INSTALL_DIR) $(1)/usr/lib
	$(CP) $(PKG_INSTALL_DIR)/usr/lib/libpaho-mqtt3as.so.* $(1)/usr/lib/
endef

$(eval $(call BuildPackage,libpaho-mqtt))
