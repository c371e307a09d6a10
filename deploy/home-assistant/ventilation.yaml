blueprint:
  name: Ventilation that follows a RateCount trigger
  description: >-
    Sets a fan's speed from the level of a RateCount trigger. The speed rises in equal steps from the
    level "off" to the highest level. A Wi-Fi count can miss people, so keep some air moving at "off",
    or add a motion or CO2 sensor below.
  domain: automation
  homeassistant:
    min_version: 2024.10.0
  input:
    level_sensor:
      name: Trigger
      description: The sensor that shows the trigger's level, such as sensor.lab_fan.
      selector:
        entity:
          filter: {integration: mqtt, domain: sensor, device_class: enum}
    fan:
      name: Fan
      selector:
        entity:
          filter: {domain: fan}
    lowest_speed:
      name: Speed at the level "off"
      default: 20
      selector:
        number: {min: 0, max: 100, unit_of_measurement: "%"}
    highest_speed:
      name: Speed at the highest level
      default: 100
      selector:
        number: {min: 0, max: 100, unit_of_measurement: "%"}
    fallback_speed:
      name: Speed while the level is not known
      description: Used once RateCount or the broker has been away for 30 seconds.
      default: 100
      selector:
        number: {min: 0, max: 100, unit_of_measurement: "%"}
    presence_sensors:
      name: Other signs of people
      description: >-
        Motion, presence or CO2 threshold sensors. Unless all of them are off, the fan runs at least at
        the speed of the first level above "off".
      default: []
      selector:
        entity:
          multiple: true
          filter: {domain: binary_sensor}

mode: restart

variables:
  level_sensor: !input level_sensor
  lowest_speed: !input lowest_speed
  highest_speed: !input highest_speed
  fallback_speed: !input fallback_speed
  presence_sensors: !input presence_sensors

triggers:
  - trigger: state
    entity_id: !input level_sensor
    to: ~
  - trigger: state
    entity_id: !input presence_sensors
    to: ~
  - trigger: state
    entity_id: !input fan
    from: unavailable
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded

actions:
  # Rides out a restart of the service. A level that returns meanwhile starts this automation anew. The
  # wait counts from when the level was lost, so a busy motion sensor cannot prolong it.
  - if: "{{ states[level_sensor] is not none and not has_value(level_sensor) }}"
    then:
      - delay:
          seconds: "{{ [0, 30 - (now() - states[level_sensor].last_changed).total_seconds()] | max }}"
  - action: fan.set_percentage
    target:
      entity_id: !input fan
    data:
      percentage: >-
        {% set levels = state_attr(level_sensor, 'options') or [] %}
        {% if states(level_sensor) in levels %}
          {% set least = 1 if presence_sensors | reject('is_state', 'off') | list else 0 %}
          {% set step = [levels.index(states(level_sensor)), least] | max %}
          {{ (lowest_speed + (highest_speed - lowest_speed) * step / (levels | length - 1)) | round | int }}
        {% else %}
          {{ fallback_speed | int }}
        {% endif %}
