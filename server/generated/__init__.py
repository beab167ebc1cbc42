"""Generated from proto/ by `make proto`. Do not edit."""

from google.protobuf.descriptor_pool import DescriptorPool

POOL = DescriptorPool()
