include $(TOPDIR)/rules.mk

PKG_NAME:=paho-mqtt-cpp
PKG_VERSION:=1.2.0
PKG_RELEASE:=1
PKG_LICENSE:=EPL-1.0 BSD-3-Clause

PKG_SOURCE_PROTO:=git
PKG_SOURCE_URL:=https://github.com/eclipse/paho.mqtt.cpp.git
PKG_SOURCE_VERSION:=33921c8b68b351828650c36816e7ecf936764379
# The commit fixes the content. The archive's checksum would depend on how each release of the SDK packs it.
PKG_MIRROR_HASH:=skip

CMAKE_INSTALL:=1

include $(INCLUDE_DIR)/package.mk
include $(INCLUDE_DIR)/cmake.mk

CMAKE_OPTIONS += -DPAHO_WITH_SSL=ON -DCMAKE_POLICY_VERSION_MINIMUM=3.5

define Package/libpaho-mqttpp
  SECTION:=libs
  CATEGORY:=Libraries
  TITLE:=Eclipse Paho MQTT client for C++
  URL:=https://github.com/eclipse/paho.mqtt.cpp
  DEPENDS:=+libpaho-mqtt +libstdcpp
endef

define Package/libpaho-mqttpp/install
	$(INSTALL_DIR) $(1)/usr/lib
	$(CP) $(PKG_INSTALL_DIR)/usr/lib/libpaho-mqttpp3.so.* $(1)/usr/lib/
endef

$(eval $(call BuildPackage,libpaho-mqttpp))
